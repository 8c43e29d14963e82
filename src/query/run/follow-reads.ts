import { jobOf } from '../../inner.js';
import { keyOf } from '../input-key.js';
import { ENDINGS, isMarked } from '../query-spec.js';
import { isMissed } from '../slice/patches.js';
import type { AnswerStore } from './answer-store.js';
import type { PendingWrites } from './pending-writes.js';
import type { Interpreter, QueryRun } from './query-run.js';
import { judge, type ReadEvent } from './read-cycle.js';
import type { ReadScheduler } from './read-scheduler.js';

/** The part of a query's epic that tells the scheduler of the query's own actions, and of `staleOn`. */
export function followReads(
  run: QueryRun,
  writes: PendingWrites,
  scheduler: ReadScheduler,
  store: AnswerStore,
): void {
  const { name, staleRules, idOf } = run.spec;

  // The reducer throws for a bad input, so the key is made only after the reducer has run.
  for (const event of ['watch', 'unwatch'] as const) {
    run.on(`${name}/${event}`, ({ payload }) => () => {
      const key = keyOf(payload, name);
      scheduler[`${event}ed`](key);
      store.watched(key);
    });
  }
  run.on(`${name}/request`, ({ payload }, _, hop) => () => {
    const key = keyOf(payload, name);
    scheduler.tell(key, 'request', jobOf(hop));
    if (scheduler.cycleOf(key).reads.at(-1)?.goal !== 'more') writes.noteRefresh(key);
  });
  if (idOf) {
    run.on(`${name}/more`, (action) => () => {
      if (isMarked(action, name)) scheduler.tell(keyOf(action.payload, name), 'recheck');
    });
  }
  for (const event of ['refetch', 'cancel', 'remove'] as const) {
    run.on(`${name}/${event}`, (action) => () => {
      if (event === 'remove' && !isMarked(action, name)) return;
      const { payload } = action;
      const one = payload === undefined ? undefined : keyOf(payload, name);
      for (const key of one === undefined ? scheduler.entries.keys() : [one])
        scheduler.tell(key, event);
      if (event === 'remove') store.removed(one);
    });
  }

  const answer =
    (event: ReadEvent): Interpreter =>
    ({ meta }, verdict, hop) => {
      const key = keyOf(meta?.input, name);
      const job = jobOf(hop);
      const facts = scheduler.factsOf(key);
      const { lands, isFetching, endsMore, read } = judge(
        scheduler.cycleOf(key),
        event,
        facts,
        job,
      );
      verdict.lands = lands;
      verdict.isFetching = isFetching;
      verdict.endsMore = endsMore;
      if (lands && event !== 'failure') {
        verdict.updates = read?.updates ?? [];
        // A further page extends the data beneath the patches, so the row keeps its patches. Any
        // other answer replaces that data, and gets only the patches of the writes that are still
        // waiting.
        verdict.patches =
          read?.goal === 'more'
            ? (run.rowOf(key)?.patched?.writes ?? [])
            : writes.waitingFor(key, verdict.onThrow);
      } else if (lands || event === 'aborted') {
        // No answer has come to show whether a missed write was sent, so its patch is taken back.
        verdict.patches = run.rowOf(key)?.patched?.writes.filter(isMissed) ?? [];
      }
      return () => {
        if (lands) scheduler.answered(key, event === 'failure' && { outcome: job?.outcome });
        // Patches that went on top of a first answer may hold the entry by now. So the cycle is
        // given `isHeld` as it was when the answer was judged.
        scheduler.tell(key, event, job, facts.isHeld);
        if (lands && event !== 'failure') store.answered(key);
      };
    };
  for (const event of ['put', ...ENDINGS] as const) run.on(`${name}/${event}`, answer(event));

  for (const { types, test } of staleRules) {
    for (const type of types) {
      run.on(
        type,
        (action) => () =>
          scheduler.refetchWhere(
            (input) => test(action, input),
            (error) => run.onThrow(error, undefined, action),
          ),
      );
    }
  }
}
