import { shareEqual } from '../../base/share-equal.js';
import { REPLACES, valueAt } from '../../inner.js';
import { inputOf, keyOf } from '../input-key.js';
import type { QueryEntry } from '../query-types.js';
import { findItem, itemsOf, mapItems, withItem, type HashTree } from './hash-tree.js';
import { OwnMark } from './own-mark.js';
import { isQueued } from './patches.js';
import { emptyRow, IDLE, showing, type Row } from './row.js';

/**
 * A query's slice, in format 1. Servers send this format to their clients, and apps have it in
 * storage, so every version of the package has to be able to open it.
 */
export interface Slice {
  /** Marks the slice as a query's, and gives the number of its format. */
  readonly '~query': 1;
  readonly rows: HashTree<Row>;
}

export const EMPTY: Slice = { '~query': 1, rows: [] };

/** Caches the result of `loadSlice` for each slice that came from outside. */
const opened = /* @__PURE__ */ new WeakMap<object, Slice>();

export function sliceWith(rows: HashTree<Row>): Slice {
  const slice: Slice = { '~query': 1, rows };
  return OwnMark.put(slice);
}

/** The slice with `change` made to each row. */
export function mapRows(slice: Slice, change: (row: Row) => Row): Slice {
  const rows = mapItems(slice.rows, change);
  return rows === slice.rows ? slice : sliceWith(rows);
}

/** Makes a slice of whatever the state holds under a query's name, loaded or not. */
export function openSlice(given: unknown): Slice {
  if (typeof given !== 'object' || !given) return EMPTY;
  if (OwnMark.isOn(given)) return given as Slice;
  let slice = opened.get(given);
  if (!slice) opened.set(given, (slice = loadSlice(given)));
  return slice;
}

export function entryIn(slice: unknown, key: string): QueryEntry {
  return findItem(openSlice(slice).rows, key)?.entry ?? IDLE;
}

/**
 * Takes the data from a slice that is preloaded, stored or left from an earlier load, without its
 * patches and statuses. A slice from another tab is merged into the slice that it replaces.
 */
export function loadSlice(given: unknown): Slice {
  const current = openSlice(valueAt(given, REPLACES));
  let { rows } = current;
  for (const [key, data, isTimed] of answersIn(given)) {
    const old = findItem(rows, key) ?? emptyRow(key);
    // There is no telling which queued writes another tab's data includes, so this row stays as it
    // is.
    if (old.patched?.writes.some(isQueued)) continue;
    if (old.patched) {
      // Only the data beneath the patches changes, so that taking a patch back shows no older data.
      const patched = { ...old.patched, data: shareEqual(old.patched.data, data) };
      if (patched.data !== old.patched.data) rows = withItem(rows, key, { ...old, patched });
      continue;
    }
    const row = showing(old, {
      status: 'success',
      data: shareEqual(old.entry.data, data),
      error: null,
    });
    // An entry may be fetching because a write has just ended here, and data with no time may be
    // older than that write. So such data is taken only if the entry has no data at all.
    if (!old.hasData || (row.entry.data !== old.entry.data && (isTimed || !old.entry.isFetching))) {
      rows = withItem(rows, key, { ...row, hasData: true });
    }
  }
  return rows === current.rows ? current : sliceWith(rows);
}

/** The data in a slice from outside, by key. A damaged row is left out, and so gets read again. */
export function answersIn(given: unknown): [key: string, data: unknown, isTimed: boolean][] {
  return orNothing(() => itemsOf((given as Slice).rows)).flatMap((row) =>
    orNothing((): [string, unknown, boolean][] => {
      const { key, hasData, entry, patched } = row;
      return hasData && keyOf(inputOf(key), '') === key
        ? [[key, (patched ?? entry).data, 'at' in row && row.at !== undefined]]
        : [];
    }),
  );
}

function orNothing<Item>(read: () => readonly Item[]): readonly Item[] {
  try {
    return read();
  } catch {
    return [];
  }
}
