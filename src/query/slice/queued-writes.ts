import type { Gate } from '../../inner.js';
import { findItem } from './hash-tree.js';
import { isWriteOf, withPatches, withWrite, type WriteRule } from './optimistic-writes.js';
import type { Slice } from './query-slice.js';
import type { Write } from './row.js';

/**
 * Begins the writes in an outbox that the query has had no action of: those of another tab or visit,
 * and those from before it was loaded. The rows of `lateKeys` get the patches of the others too.
 * `unqueued` has the slice's writes that aren't in the outbox.
 */
export function withQueuedWrites(
  given: Slice,
  rules: readonly WriteRule[],
  entries: Gate['entries'],
  lateKeys: readonly string[],
  report: (error: unknown) => void,
): { slice: Slice; unqueued: Write[] } {
  let slice = given;
  const unqueued = [...slice.writes];
  for (const { request, input } of entries) {
    for (const rule of rules.filter((each) => each.request === request)) {
      const at = unqueued.findIndex((write) => isWriteOf(write, rule, input));
      try {
        if (at < 0) {
          slice = withWrite(slice, rule, input);
          slice = withPatches(slice);
        } else {
          const { rows } = slice;
          const late = lateKeys.map((key) => findItem(rows, key));
          slice = withPatches(slice, unqueued.splice(at, 1)[0], late);
        }
      } catch (error) {
        report(error);
      }
    }
  }
  return { slice, unqueued };
}
