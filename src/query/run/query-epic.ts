import type { Action } from 'redux';
import { Observable } from 'rxjs';
import {
  causeOf,
  continuation,
  hostOf,
  PUT_SLICES,
  registryOf,
  requestEpic,
  sliceOf,
  type Hop,
  type Job,
  type RequestSpec,
  type State,
} from '../../inner.js';
import { inputOf, keyOf } from '../input-key.js';
import { ENDINGS, type QueryAction, type QuerySpec } from '../query-spec.js';
import { findItem, forEachChange, withItem } from '../slice/hash-tree.js';
import { detailsOf, patchFailures } from '../slice/optimistic-writes.js';
import type { QueryReducer } from '../slice/query-reducer.js';
import { EMPTY, openSlice, sliceWith, type Slice } from '../slice/query-slice.js';
import { withQueuedWrites } from '../slice/queued-writes.js';
import type { Write } from '../slice/row.js';
import { registerQuery } from './query-registry.js';
import { scheduleReads } from './read-scheduler.js';

/**
 * A query's epic. It tells a scheduler what each action and each new slice means, sends the reads
 * that this asks for, and serves them as requests.
 */
export function queryEpic(
  spec: QuerySpec,
  reducer: QueryReducer,
  reads: RequestSpec,
): ReturnType<typeof requestEpic> {
  const { name, staleRules, writeRules } = spec;

  return (action$, state$, dependencies) =>
    new Observable<Action>((output) => {
      const host = hostOf(action$) ?? hostOf(state$);
      if (!host) throw new Error(`The query "${name}" needs a runtime. Add it as a module.`);
      const { kernel } = host;
      const { queue, observers } = kernel;
      const query = registerQuery(kernel, name);
      /** The latest, which observers may not have been told of yet. */
      let slice = EMPTY;
      /** The state whose writes were checked last. A store that is locked keeps it. */
      let checked: unknown;

      const stateOf = (module: string): unknown => sliceOf(Object(kernel.state) as State, module);
      const defer = (task: () => void): void =>
        queue.atomically(() => queue.deliver(() => output.closed || observers.call(task)));
      const report = (error: unknown, action?: QueryAction): void =>
        defer(() => kernel.reports.send({ error, phase: 'reducer', module: name, action }));
      // `slice` is set first, so that the change isn't taken for one from outside.
      const put = (next: Slice): void => kernel.feature(PUT_SLICES)?.({ [name]: (slice = next) });

      const scheduler = (query.scheduler = scheduleReads(spec, query.watches, {
        defer,
        rowOf: (key) => findItem(slice.rows, key),
        drop(keys) {
          const rows = keys.reduce((left, key) => withItem(left, key, undefined), slice.rows);
          put(sliceWith(rows, slice.writes));
        },
        request(key, wanted) {
          const action = reads.actions.request(inputOf(key) as never);
          const tracked = continuation(causeOf(queue.current), queue.current, { action, wanted });
          queue.atomically(() => output.next(action), tracked);
        },
      }));
      const { on, timings } = scheduler;

      /** Called for an action that the reducers have had, or with none for any other new state. */
      function hear(action?: QueryAction, hop?: Hop): void {
        const old = slice;
        slice = openSlice(stateOf(name));
        if (action) {
          if (slice !== old && patchFailures.has(slice)) report(patchFailures.get(slice), action);
          tellScheduler(action, hop);
        } else {
          forEachChange(old.rows, slice.rows, scheduler.replaced);
        }
        if (needsCheck()) {
          // In a microtask no action is on its way any more.
          void Promise.resolve().then(() => kernel.state === checked || defer(checkWrites));
        }
      }

      function tellScheduler(action: QueryAction, hop?: Hop): void {
        const { type, payload, meta } = action;
        const kind = type.slice(name.length + 1) as keyof typeof on;
        if (type === `${name}/${kind}` && Object.hasOwn(on, kind)) {
          const isForAll = payload === undefined && (kind === 'refetch' || kind === 'cancel');
          const hasAnswer = kind === 'put' || (ENDINGS as readonly string[]).includes(kind);
          const keys = isForAll ? timings.keys() : [keyOf(hasAnswer ? meta?.input : payload, name)];
          const outcome = (hop?.tracker as { owner?: Job } | undefined)?.owner?.outcome;
          for (const key of keys) {
            on[kind](key);
            const timing = timings.get(key);
            if (timing && hasAnswer && kind !== 'aborted')
              timing.thrown = kind === 'failure' ? outcome && { error: outcome.value } : undefined;
          }
        }
        for (const { types, test } of staleRules) {
          if (!types.includes(type)) continue;
          for (const key of timings.keys()) {
            try {
              if (!test(action, inputOf(key))) continue;
            } catch (error) {
              // A read too many does less harm than stale data.
              report(error, action);
            }
            on.refetch(key);
          }
        }
      }

      /** Gives the slice an ending that didn't reach it: a reducer threw, or middleware held it. */
      function repair(ending: QueryAction): void {
        defer(() => {
          put(reducer(slice, ending) as Slice);
          hear(ending);
        });
      }

      /** A write that isn't pending has no ending to come: it was lost, or its module isn't loaded. */
      function isAbandoned({ request }: Write): boolean {
        return (stateOf(request) as { status?: string } | undefined)?.status !== 'pending';
      }

      /** An ordinary write needs none, so a marble test of it meets no Promise. */
      function needsCheck(): boolean {
        const { writes } = slice;
        if (!writes.length && !writeRules.length) return false;
        const { gate } = registryOf(kernel);
        if (gate) return writes.length > 0 || gate.entries.length > 0;
        return writes.some((write) => detailsOf(write).queued ?? isAbandoned(write));
      }

      /** Brings the slice's writes into line with those that are really under way. */
      function checkWrites(): void {
        checked = kernel.state;
        if (observers.replayed) return;
        const { gate = { entries: [], isWaiting: false } } = registryOf(kernel);
        const next = withQueuedWrites(slice, writeRules, gate, report);
        if (next.slice !== slice) put(next.slice);
        for (const write of next.left) tellScheduler(abortOf(write));
        const abandoned = slice.writes.find(
          (write) => !detailsOf(write).queued && isAbandoned(write),
        );
        if (abandoned) repair(abortOf(abandoned));
      }

      const heard = [...Object.keys(reducer.handlers), ...staleRules.flatMap(({ types }) => types)];
      // All this is undone first, so that the run is over before its reads are aborted.
      for (const type of [undefined, ...heard]) output.add(query.listen(type, hear));
      output.add(() => {
        scheduler.stop();
        query.scheduler = undefined;
        if (host.ended === 'reset') for (const watch of query.watches.values()) watch.resets++;
      });
      hear();

      const afterEnding: RequestSpec['afterEnding'] = (_kernel, unreduced) =>
        unreduced && repair(unreduced as QueryAction);
      return requestEpic({ ...reads, afterEnding })(action$, state$, dependencies).subscribe(
        output,
      );
    });
}

function abortOf(write: Write): QueryAction {
  return { type: `${write.request}/aborted`, meta: { input: detailsOf(write).written } };
}
