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
import { followReads } from './follow-reads.js';
import { followWrites } from './follow-writes.js';
import { PendingWrites } from './pending-writes.js';
import { registerQuery } from './query-registry.js';
import { QueryRun, type Interpreter } from './query-run.js';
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
        rowOf: run.rowOf,
        isHeld: (key) => writes.holds(key, run.rowOf),
        drop: (keys) =>
          run.put(
            sliceWith(keys.reduce((left, key) => withItem(left, key, undefined), run.slice.rows)),
          ),
        request(key, wanted) {
          const action = reads.actions.request(inputOf(key) as never);
          const tracked = continuation(causeOf(queue.current), queue.current, { action, wanted });
          queue.atomically(() => output.next(action), tracked);
        },
      }));
      const follower = spec.writeRules.length ? followWrites(run, writes, scheduler) : undefined;

      /** Several parts may hear one type. */
      const interpreters = new Map<string, Interpreter[]>();
      for (const [type, interpret] of [
        ...(follower?.interpreters ?? []),
        ...followReads(run, writes, scheduler, query.watches),
      ]) {
        interpreters.set(type, [...(interpreters.get(type) ?? []), interpret]);
      }

      /** Gives the reducer its verdict on an action, and returns what is to be done after the reducers. */
      function prepare(action: QueryAction, hop?: Hop): () => void {
        const meanings =
          interpreters.get(action.type)?.map((interpret) => interpret(action, hop)) ?? [];
        const verdict = meanings.find((each) => each.verdict)?.verdict;
        if (verdict) reducer.verdicts.give(action, verdict);
        return () => {
          reducer.verdicts.end();
          const old = run.look();
          for (const [error, patch] of verdict?.thrown ?? []) run.onThrow(error, patch, action);
          for (const { reduced } of meanings) reduced(old);
          follower?.check();
        };
      }

      /** The state has changed with no action: it was preloaded, or another tab has saved or signed out. */
      function replaced(): void {
        const old = run.look();
        let hasNewData = false;
        forEachChange(old.rows, run.slice.rows, (key) => {
          hasNewData ||= !findItem(old.rows, key)?.hasData;
          scheduler.tell(key, 'replaced');
        });
        follower?.check(hasNewData);
      }

      /** Gives the slice an ending that didn't reach it: a reducer threw, or middleware held it. */
      function repair(ending: QueryAction): void {
        const reduced = prepare(ending);
        run.put(reducer(run.slice, ending) as Slice);
        reduced();
      }

      // All this is undone first, so that the run is over before its reads are aborted.
      for (const type of interpreters.keys()) output.add(query.intercept(type, prepare));
      output.add(query.listen(undefined, replaced));
      output.add(() => {
        scheduler.stop();
        query.scheduler = undefined;
        if (host.ended === 'reset') for (const watch of query.watches.values()) watch.resets++;
      });
      replaced();

      return requestEpic({
        ...reads,
        joins: ({ key }) => mayJoin(scheduler.cycleOf(key as string)),
        afterEnding: (_kernel, unreduced) =>
          unreduced && run.defer(() => repair(unreduced as QueryAction)),
      })(action$, state$, dependencies).subscribe(output);
    });
}
