import { jobOf, writeListOf } from '../../inner.js';
import { ENDINGS, type QueryAction } from '../query-spec.js';
import { findItem, forEachChange } from '../slice/hash-tree.js';
import { withPatchesEnded } from '../slice/patches.js';
import { mapRows, type Slice } from '../slice/query-slice.js';
import type { Row } from '../slice/row.js';
import { isUpdateFor } from '../slice/updates.js';
import { wouldChange } from './follow-updates.js';
import {
  writeIdOf,
  type ListChange,
  type PendingWrite,
  type PendingWrites,
} from './pending-writes.js';
import type { QueryRun } from './query-run.js';
import type { ReadScheduler } from './read-scheduler.js';

/**
 * The part of a query's epic that follows the writes in the query's `changedBy`. Call the returned
 * function after each change of the state, and say whether a row has got data with no action.
 */
export function followWrites(
  run: QueryRun,
  writes: PendingWrites,
  scheduler: ReadScheduler,
): (hasNewData?: boolean) => void {
  const { spec, kernel, onThrow, defer } = run;
  const { observers } = kernel;
  const list = writeListOf(kernel);

  /**
   * Makes a write's entries stale, since even a failed write may have reached the server. An entry
   * is spared only if an `updatedBy` has applied the write's reply to it.
   */
  function makeStale(
    request: string,
    written: unknown,
    ending?: QueryAction,
    write?: PendingWrite,
  ): void {
    const reply = ending?.type === `${request}/success` ? ending : undefined;
    const updates = write?.updates;
    scheduler.refetchWhere(
      (input, key) =>
        reply && isUpdateFor(spec, reply, input)
          ? // A reply that comes late may have undone a newer update or answer.
            !updates || write.refreshed?.has(key) || wouldChange(spec, run.rowOf(key), updates)
          : spec.writeRules.some((rule) => rule.request === request && rule.test(written, input)),
      (error) => onThrow(error, undefined, ending),
    );
  }

  /**
   * Tells the scheduler which rows' patches differ from those in `old`, and has it look at every
   * entry again, since writes may now hold other entries.
   */
  function recheck(old: Slice): void {
    forEachChange(old.rows, run.slice.rows, (key) => {
      if (findItem(old.rows, key)?.patched?.writes !== run.rowOf(key)?.patched?.writes)
        scheduler.tell(key, 'written');
    });
    for (const key of scheduler.entries.keys()) scheduler.tell(key, 'recheck');
  }

  /**
   * Ends the writes that left with no action in this tab, and gives rows the patches that they
   * lack.
   */
  function settle(left: ListChange['left'], lacking?: ReadonlySet<PendingWrite>): void {
    const old = run.slice;
    const [sent = [], dropped = [], missed = []] = (['sent', 'dropped', 'missed'] as const).map(
      (how) => left.flatMap(([{ patches }, own]) => (own === how ? patches : [])),
    );
    const mayBeSent = new Set([...sent, ...missed]);
    const overtaken: string[] = [];
    const change = (row: Row): Row => {
      if (row.patched?.writes.some((patch) => mayBeSent.has(patch))) overtaken.push(row.key);
      // A watched entry is read now, so a missed write stays on show until that read has ended.
      const gone = scheduler.isWatched(row.key) ? dropped : [...dropped, ...missed];
      row = withPatchesEnded(withPatchesEnded(row, sent, true, onThrow), gone, false, onThrow);
      return lacking ? writes.layOn(row, lacking, onThrow) : row;
    };
    if (left.length || lacking) run.put(mapRows(old, change));
    for (const key of overtaken) scheduler.tell(key, 'overtaken');
    for (const [{ request, input }] of left) makeStale(request, input);
    recheck(old);
  }

  function followList(): void {
    // While DevTools shows the past, a change of the slice would start from there.
    if (observers.replayed || !writes.isBehind(list.writes)) return;
    const { left, lacking } = writes.follow(list.writes);
    settle(left, lacking.size ? lacking : undefined);
  }

  /**
   * The writes whose request isn't pending. No ending will come for such a write: the ending was
   * lost, or the request's module isn't loaded.
   */
  function abandoned(): PendingWrite[] {
    const isOver = ({ request }: { request: string }): boolean =>
      (run.stateOf(request) as { status?: string } | undefined)?.status !== 'pending';
    return spec.writeRules.some(isOver) ? [...writes.unlisted].filter(isOver) : [];
  }

  function dropAbandoned(): void {
    const left = observers.replayed ? [] : abandoned();
    for (const write of left) writes.remove(write);
    settle(left.map((write) => [write, 'dropped']));
  }

  function check(hasNewData?: boolean): void {
    if (writes.isBehind(list.writes)) defer(followList);
    if (hasNewData && list.writes.length) defer(() => settle([], new Set()));
    // The ending may still be queued, so look again in a microtask, when the queue is empty. An
    // ordinary write never gets here, so a marble test of a write meets no Promise.
    if (abandoned().length) void Promise.resolve().then(() => defer(dropAbandoned));
  }

  for (const request of new Set(spec.writeRules.map((rule) => rule.request))) {
    run.on(`${request}/request`, ({ payload }, verdict, hop) => {
      const write = writes.create(
        request,
        payload,
        writeIdOf(jobOf(hop)),
        list.requests.includes(request),
      );
      verdict.patches = write.patches;
      return (old) => {
        writes.add(write);
        recheck(old);
      };
    });
    for (const ending of ENDINGS) {
      run.on(`${request}/${ending}`, (action, verdict, hop) => {
        const write = writes.find(request, action.meta?.input, jobOf(hop));
        verdict.patches = write?.patches ?? [];
        return (old) => {
          if (write) writes.remove(write);
          makeStale(request, action.meta?.input, action, write);
          recheck(old);
        };
      });
    }
  }

  run.output.add(list.listeners.add(() => (observers.replayed ? defer(followList) : followList())));
  return check;
}
