import type { Action } from 'redux';
import { Observable } from 'rxjs';
import {
  causeOf,
  continuation,
  hostOf,
  requestEpic,
  type Hop,
  type RequestSpec,
} from '../../inner.js';
import { inputOf } from '../input-key.js';
import type { QueryAction, QuerySpec } from '../query-spec.js';
import { findItem, forEachChange, withItem } from '../slice/hash-tree.js';
import type { QueryReducer } from '../slice/query-reducer.js';
import { sliceWith, type Slice } from '../slice/query-slice.js';
import { Verdict } from '../slice/verdict.js';
import { AnswerStore } from './answer-store.js';
import { followReads } from './follow-reads.js';
import { followUpdates } from './follow-updates.js';
import { followWrites } from './follow-writes.js';
import { pagedWork } from './paged-work.js';
import { PendingWrites } from './pending-writes.js';
import { registerQuery } from './query-registry.js';
import { QueryRun } from './query-run.js';
import { mayJoin } from './read-cycle.js';
import { ReadScheduler } from './read-scheduler.js';

/** A query's epic. It puts the parts of a run together, and serves the reads as requests. */
export function queryEpic(
  spec: QuerySpec,
  reducer: QueryReducer,
  reads: RequestSpec,
): ReturnType<typeof requestEpic> {
  return (action$, state$, dependencies) =>
    new Observable<Action>((output) => {
      const host = hostOf(action$) ?? hostOf(state$);
      if (!host) throw new Error(`The query "${spec.name}" needs a runtime. Add it as a module.`);
      const { kernel } = host;
      const { queue } = kernel;
      const query = registerQuery(kernel, spec.name);
      const run = new QueryRun(spec, kernel, output);
      const writes = new PendingWrites(spec.writeRules);
      const scheduler = (query.scheduler = new ReadScheduler(spec, query.watches, {
        defer: run.defer,
        report: run.onThrow,
        rowOf: run.rowOf,
        isHeld: (key) => writes.holds(key, run.rowOf),
        drop(keys) {
          store.dropped(keys);
          run.put(
            sliceWith(keys.reduce((left, key) => withItem(left, key, undefined), run.slice.rows)),
          );
        },
        request(key, wanted) {
          const action = reads.actions.request(inputOf(key) as never);
          const tracked = continuation(causeOf(queue.current), queue.current, { action, wanted });
          queue.atomically(() => output.next(action), tracked);
        },
      }));
      const store: AnswerStore = new AnswerStore(run, scheduler);
      const checkWrites = spec.writeRules.length ? followWrites(run, writes, scheduler) : undefined;
      followReads(run, writes, scheduler, store);
      followUpdates(run, writes, scheduler);

      /** Gives the reducer its verdict on an action, and returns what is to be done after the reducers. */
      function prepare(action: QueryAction, hop?: Hop): () => void {
        const verdict = new Verdict();
        const tasks = run.interpreters.get(action.type)?.map((each) => each(action, verdict, hop));
        reducer.verdicts.give(action, verdict);
        return () => {
          reducer.verdicts.end();
          const old = run.look();
          tasks?.forEach((task) => task(old));
          if (!verdict.lands) store.afterAction(old, action);
          if (verdict.thrown.length) reportThrown(verdict, action);
          checkWrites?.();
        };
      }

      function reportThrown({ thrown }: Verdict, action: QueryAction): void {
        for (const [error, patch] of thrown) if (patch) run.onThrow(error, patch, action);
        // An `updatedBy` patch may have thrown for every row, so only its first error is reported.
        // The rows lack that update, so all entries go stale.
        const update = thrown.find(([, patch]) => !patch);
        if (!update) return;
        run.onThrow(update[0], undefined, action);
        for (const key of scheduler.entries.keys()) scheduler.tell(key, 'refetch');
      }

      /** The state has changed with no action: it was preloaded, or another tab has saved or signed out. */
      function replaced(): void {
        const old = run.look();
        let hasNewData = false;
        forEachChange(old.rows, run.slice.rows, (key) => {
          hasNewData ||= !findItem(old.rows, key)?.hasData;
          scheduler.tell(key, 'replaced');
          store.replaced(key);
        });
        checkWrites?.(hasNewData);
      }

      /**
       * Gives the slice an ending that it missed because a reducer threw or middleware held the
       * ending back.
       */
      function repair(ending: QueryAction): void {
        const reduced = prepare(ending);
        run.put(reducer(run.slice, ending) as Slice);
        reduced();
      }

      // Teardowns run in the order of adding, so these end the run before its reads are aborted.
      for (const type of run.interpreters.keys()) output.add(query.intercept(type, prepare));
      output.add(query.listen(undefined, replaced));
      output.add(() => {
        scheduler.stop();
        query.scheduler = undefined;
        if (host.ended === 'reset') for (const watch of query.watches.values()) watch.resets++;
      });
      replaced();
      store.connect();

      return requestEpic({
        ...reads,
        ...pagedWork(spec, reads, scheduler, kernel),
        joins: ({ key }) => mayJoin(scheduler.cycleOf(key as string)),
        afterEnding: (_kernel, unreduced) =>
          unreduced && run.defer(() => repair(unreduced as QueryAction)),
      })(action$, state$, dependencies).subscribe(output);
    });
}
