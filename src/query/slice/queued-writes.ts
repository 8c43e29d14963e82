import type { Gate } from '../../inner.js';
import { inputOf } from '../input-key.js';
import { itemsOf, withItem } from './hash-tree.js';
import {
  detailsOf,
  heldBy,
  isWriteOf,
  newWrite,
  withPatches,
  type WriteRule,
} from './optimistic-writes.js';
import { sliceWith, type Slice } from './query-slice.js';
import type { Write } from './row.js';

/**
 * Has the slice show the writes in an outbox, in their order. The query has had no action of those
 * from another tab or from before it was loaded, and gets none when another tab's ends. Those that
 * have `left` the queue in that way are taken back, since they may have failed.
 */
export function withQueuedWrites(
  slice: Slice,
  rules: readonly WriteRule[],
  { entries, isWaiting }: Pick<Gate, 'entries' | 'isWaiting'>,
  report: (error: unknown) => void,
): { slice: Slice; left: Write[] } {
  const rest = [...slice.writes];
  const queued = entries.flatMap(({ request, input }) =>
    rules
      .filter((rule) => rule.request === request)
      .map((rule) => {
        const at = rest.findIndex((write) => isWriteOf(write, rule, input));
        const write = at < 0 ? newWrite(rule, input) : (rest.splice(at, 1)[0] as Write);
        detailsOf(write).queued ??= 'yes';
        return write;
      }),
  );
  const left = rest.filter((write) => detailsOf(write).queued);
  const pending = [...rest.filter((write) => !detailsOf(write).queued), ...queued];
  const isInStep = isSame(pending, slice.writes);
  if (isInStep && !isWaiting) return { slice, left };

  const known = new Set(slice.writes);
  const relaid = new Set([...queued, ...left]);
  const onThrow = (error: unknown, write: Write): void => {
    detailsOf(write).queued &&= 'broken';
    report(error);
  };
  let { rows } = slice;
  for (const row of itemsOf(rows).filter(({ hasData }) => hasData)) {
    const before = row.patched?.writes ?? [];
    const has = new Set(before);
    const input = inputOf(row.key);
    const concerns = (write: Write): unknown => {
      const { rule, written, queued: state } = detailsOf(write);
      // An answer that has come since a write began may have it already, unless it is waiting.
      if (state === 'broken' || (known.has(write) && !isWaiting)) return false;
      try {
        return rule.test(written, input);
      } catch (error) {
        onThrow(error, write);
        return false;
      }
    };
    const writes = [
      ...before.filter((write) => !relaid.has(write)),
      ...queued.filter((write) => has.has(write) || concerns(write)),
    ];
    if (isSame(writes, before)) continue;
    rows = withItem(rows, row.key, heldBy(pending, withPatches(row, writes, onThrow)));
  }
  return { slice: isInStep && rows === slice.rows ? slice : sliceWith(rows, pending), left };
}

function isSame(some: readonly Write[], others: readonly Write[]): boolean {
  return some.length === others.length && some.every((write, at) => write === others[at]);
}
