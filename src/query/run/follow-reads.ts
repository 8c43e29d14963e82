import { jobOf } from '../../inner.js';
import { keyOf } from '../input-key.js';
import { ENDINGS } from '../query-spec.js';
import type { Verdict } from '../slice/verdict.js';
import type { PendingWrites } from './pending-writes.js';
import type { Interpreter, QueryRun } from './query-run.js';
import { mayLand, step } from './read-cycle.js';
import type { ReadScheduler, Watch } from './read-scheduler.js';

/** The part of a query's epic that tells the scheduler of the query's own actions, and of `staleOn`. */
export function followReads(
  { spec, onThrow }: QueryRun,
  writes: PendingWrites,
  scheduler: ReadScheduler,
  watches: ReadonlyMap<string, Watch>,
): (readonly [type: string, interpret: Interpreter])[] {
  const { name } = spec;

  // The reducer refuses a bad input, so its key is made only afterwards.
  const forInput =
    (tell: (key: string, job: unknown) => void, mayBeForAll?: boolean): Interpreter =>
    ({ payload }, hop) => ({
      reduced() {
        const isForAll = mayBeForAll && payload === undefined;
        for (const key of isForAll ? scheduler.entries.keys() : [keyOf(payload, name)])
          tell(key, jobOf(hop));
      },
    });

  const forAnswer =
    (event: 'put' | (typeof ENDINGS)[number]): Interpreter =>
    ({ meta }, hop) => {
      const key = keyOf(meta?.input, name);
      const job = jobOf(hop);
      const cycle = scheduler.cycleOf(key);
      const facts = scheduler.factsOf(key);
      const isDropped = event === 'aborted' || !mayLand(cycle, event, facts, job);
      const thrown: Verdict['thrown'] = [];
      const verdict: Verdict = {
        isDropped,
        isFetching: step(cycle, event, facts, job).reads.length > 0,
        patches:
          isDropped || event === 'failure'
            ? []
            : writes.waitingFor(key, (...failure) => thrown.push(failure)),
        thrown,
      };
      return {
        verdict,
        reduced() {
          const watch = watches.get(key);
          if (!isDropped) {
            if (watch) watch.resets = event === 'failure' ? Infinity : 0;
            scheduler.noteThrown(key, event === 'failure' ? job?.outcome : undefined);
          }
          scheduler.tell(key, event, job, facts);
        },
      };
    };

  const own = {
    watch: forInput((key) => scheduler.watched(key)),
    unwatch: forInput((key) => scheduler.unwatched(key)),
    request: forInput((key, job) => scheduler.tell(key, 'request', job)),
    refetch: forInput((key) => scheduler.tell(key, 'refetch'), true),
    cancel: forInput((key) => scheduler.tell(key, 'cancel'), true),
    ...Object.fromEntries((['put', ...ENDINGS] as const).map((event) => [event, forAnswer(event)])),
  };

  return [
    ...Object.entries(own).map(([kind, interpret]) => [`${name}/${kind}`, interpret] as const),
    ...spec.staleRules.flatMap(({ types, test }) => {
      const interpret: Interpreter = (action) => ({
        reduced: () =>
          scheduler.refetchWhere(
            (input) => test(action, input),
            (error) => onThrow(error, undefined, action),
          ),
      });
      return types.map((type) => [type, interpret] as const);
    }),
  ];
}
