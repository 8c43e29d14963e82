// A query keeps its entries in a hash tree, which means nothing to a user. They are shown by input.
import { findItem, forEachChange, itemsOf } from '../../query/slice/hash-tree.js';
import type { Slice } from '../../query/slice/query-slice.js';
import type { Row } from '../../query/slice/row.js';
import { fieldOf } from './value-text.js';

export function isQuerySlice(value: unknown): value is Slice {
  return typeof value === 'object' && value !== null && fieldOf(value, '~query') === 1;
}

/** The rows of a query's slice. Any other value, and a slice that is damaged, has none. */
export function rowsOf(slice: unknown): readonly Row[] {
  try {
    return isQuerySlice(slice) ? itemsOf(slice.rows).filter((row) => fieldOf(row, 'entry')) : [];
  } catch {
    return [];
  }
}

/** Each input whose row differs, with the old row and the new. */
export function changedRows(
  before: Slice,
  after: Slice,
): [input: string, before: Row | undefined, after: Row | undefined][] {
  const inputs: string[] = [];
  forEachChange(before.rows, after.rows, (input) => inputs.push(input));
  return inputs.map((input) => [input, findItem(before.rows, input), findItem(after.rows, input)]);
}

/** The entry as the app sees it, and the number of writes that patch it. */
export function shownEntry(row: Row | undefined): object | undefined {
  return row?.patched ? { ...row.entry, patches: row.patched.writes.length } : row?.entry;
}
