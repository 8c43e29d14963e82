import { jobOf, writeListOf } from '../../inner.js';
import { ENDINGS, type QueryAction } from '../query-spec.js';
import { writeEnded } from '../slice/query-reducer.js';
import { mapRows } from '../slice/query-slice.js';
import { idOf, type PendingWrite, type PendingWrites } from './pending-writes.js';
import type { Interpreter, QueryRun } from './query-run.js';
import type { ReadScheduler } from './read-scheduler.js';

/** The part of a query's epic that follows the writes in its `changedBy`. */
export interface WriteFollower {
  /** For the `request` and the endings of each write. */
  readonly interpreters: readonly (readonly [type: string, interpret: Interpreter])[];
  /** Called after each change of the state. `hasNewData` says that a row has got data with no action. */
  readonly check: (hasNewData?: boolean) => void;
}

export function followWrites(
  run: QueryRun,
  writes: PendingWrites,
  scheduler: ReadScheduler,
): WriteFollower {
  const { spec, kernel, onThrow, defer } = run;
  const { observers } = kernel;
  const list = writeListOf(kernel);

  /** Even a write that has failed may have reached the server. */
  function makeStale(request: string, written: unknown, action?: QueryAction): void {
    for (const { request: own, test } of spec.writeRules) {
      if (own === request)
        scheduler.refetchWhere(
          (input) => test(written, input),
          (error) => onThrow(error, undefined, action),
        );
    }
  }

  /** A write may have begun or ceased to hold entries. */
  function recheck(): void {
    for (const key of scheduler.entries.keys()) scheduler.tell(key, 'recheck');
  }

  /** Ends writes that have had no action here, and lays on the rows what they lack. */
  function settle(
    left: (readonly [PendingWrite, boolean])[],
    lacking?: ReadonlySet<PendingWrite>,
  ): void {
    let { slice } = run;
    for (const [{ patches }, isKept] of left) slice = writeEnded(slice, patches, isKept, onThrow);
    run.put(lacking ? mapRows(slice, (row) => writes.layOn(row, lacking, onThrow)) : slice);
    for (const [{ request, input }] of left) makeStale(request, input);
    recheck();
  }

  function followList(): void {
    // While DevTools shows the past, a change of the slice would start from there.
    if (observers.replayed || !writes.isBehind(list.writes)) return;
    const { left, lacking } = writes.follow(list.writes);
    settle(left, lacking.size ? lacking : undefined);
  }

  /** A write whose request isn't pending has no ending to come: it was lost, or its module isn't loaded. */
  function abandoned(): PendingWrite[] {
    const isOver = ({ request }: { request: string }): boolean =>
      (run.stateOf(request) as { status?: string } | undefined)?.status !== 'pending';
    return spec.writeRules.some(isOver) ? [...writes.unlisted].filter(isOver) : [];
  }

  function dropAbandoned(): void {
    const left = observers.replayed ? [] : abandoned();
    for (const write of left) writes.remove(write);
    settle(left.map((write) => [write, false]));
  }

  function check(hasNewData?: boolean): void {
    if (writes.isBehind(list.writes)) defer(followList);
    if (hasNewData && list.writes.length) defer(() => settle([], new Set()));
    // In a microtask no action is on its way any more. An ordinary write needs none, so a marble test
    // of it meets no Promise.
    if (abandoned().length) void Promise.resolve().then(() => defer(dropAbandoned));
  }

  const interpreters = [...new Set(spec.writeRules.map(({ request }) => request))].flatMap(
    (request) => {
      const begin: Interpreter = ({ payload }, hop) => {
        const write = writes.create(
          request,
          payload,
          idOf(jobOf(hop)),
          list.requests.includes(request),
        );
        return {
          verdict: { patches: write.patches, thrown: [] },
          reduced() {
            writes.add(write);
            recheck();
          },
        };
      };
      const end: Interpreter = (action, hop) => {
        const write = writes.find(request, action.meta?.input, jobOf(hop));
        return {
          verdict: { patches: write?.patches ?? [], thrown: [] },
          reduced() {
            if (write) writes.remove(write);
            makeStale(request, action.meta?.input, action);
            recheck();
          },
        };
      };
      return [
        [`${request}/request`, begin] as const,
        ...ENDINGS.map((ending) => [`${request}/${ending}`, end] as const),
      ];
    },
  );

  run.output.add(list.listeners.add(() => (observers.replayed ? defer(followList) : followList())));
  return { interpreters, check };
}
