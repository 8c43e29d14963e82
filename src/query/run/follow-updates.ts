import { isEqual } from '../../base/share-equal.js';
import { advise } from '../../inner.js';
import { inputOf } from '../input-key.js';
import type { QueryAction, QuerySpec } from '../query-spec.js';
import { forEachChange } from '../slice/hash-tree.js';
import { baseOf } from '../slice/patches.js';
import type { Row } from '../slice/row.js';
import { applyUpdate, isUpdateFor } from '../slice/updates.js';
import type { PendingWrites } from './pending-writes.js';
import type { QueryRun } from './query-run.js';
import type { ReadScheduler } from './read-scheduler.js';

/**
 * The part of a query's epic that passes each `updatedBy` action to the reads and writes in flight.
 */
export function followUpdates(
  run: QueryRun,
  writes: PendingWrites,
  scheduler: ReadScheduler,
): void {
  const { spec } = run;
  for (const type of new Set(spec.updateRules.flatMap(({ types }) => types))) {
    run.on(type, (action) => (old) => {
      for (const key of scheduler.reading) scheduler.tell(key, 'update', action);
      writes.overhear(action);
      forEachChange(old.rows, run.slice.rows, (key) => {
        // The next poll may depend on the data.
        scheduler.tell(key, 'recheck');
        if (process.env.NODE_ENV !== 'production' && wouldChange(spec, run.rowOf(key), [action])) {
          advise(
            run.kernel,
            `The patch of "${spec.name}" for "${type}" changes data that has it already, so an event can show twice. Have it look for the item's id first.`,
          );
        }
      });
    });
  }
}

/** Whether applying these updates once more would change an entry's data, or can't be tried. */
export function wouldChange(
  spec: QuerySpec,
  row: Row | undefined,
  updates: readonly QueryAction[],
): boolean {
  if (!row) return false;
  const input = inputOf(row.key);
  if (!row.hasData) return updates.some((action) => isUpdateFor(spec, action, input));
  const before = baseOf(row);
  let hasThrown = false as boolean;
  const after = updates.reduce(
    (data, action) => applyUpdate(spec, action, data, input, () => (hasThrown = true)),
    before,
  );
  return hasThrown || !isEqual(before, after);
}
