import type { QueryEntry } from '../query-types.js';

/** What one write does to one query's data. Patches are told apart by identity. */
export interface Patch {
  /**
   * Whether the write has succeeded. A done patch stays only to keep its place behind an older
   * patch.
   */
  readonly isDone: boolean;
}

/** All that a slice holds for one input. */
export interface Row {
  readonly key: string;
  /** What is shown, with any patches. */
  readonly entry: QueryEntry;
  /** A flag of its own, since the data itself may be `undefined`. */
  readonly hasData: boolean;
  /**
   * While writes patch the row: the server's data, and the patches of the writes that haven't
   * failed.
   */
  readonly patched: { readonly data: unknown; readonly writes: readonly Patch[] } | null;
}

export const IDLE: QueryEntry = /* @__PURE__ */ Object.freeze({
  status: 'idle',
  data: undefined,
  error: null,
  isFetching: false,
});
export const PENDING: QueryEntry = /* @__PURE__ */ Object.freeze({
  status: 'pending',
  data: undefined,
  error: null,
  isFetching: true,
});

export function hasData({ status, data }: QueryEntry): boolean {
  return status === 'success' || data !== undefined;
}

export function emptyRow(key: string): Row {
  return { key, entry: IDLE, hasData: false, patched: null };
}

/** The row with these fields changed in its entry. Returns the same row if no field differs. */
export function showing(row: Row, changes: Partial<Record<keyof QueryEntry, unknown>>): Row {
  const old = row.entry;
  const entry: QueryEntry = Object.assign({}, old, changes);
  return isSameEntry(old, entry) ? row : rowWith(row, entry);
}

export function rowWith(
  row: Row,
  entry: QueryEntry,
  hasData = row.hasData,
  patched = row.patched,
): Row {
  return { key: row.key, entry, hasData, patched };
}

export function isSameEntry(one: QueryEntry, other: QueryEntry): boolean {
  return (
    one.isFetching === other.isFetching &&
    one.status === other.status &&
    one.isLoadingMore === other.isLoadingMore &&
    Object.is(one.error, other.error) &&
    Object.is(one.data, other.data)
  );
}

/** The row with `isFetching` set. A row with no data also changes its status to match. */
export function fetching(row: Row, isFetching: boolean): Row {
  if (row.entry.isFetching === isFetching) return row;
  if (row.hasData || (!isFetching && row.entry.status === 'failure'))
    return showing(row, { isFetching });
  return rowWith(row, isFetching ? PENDING : IDLE);
}

/** The row with `isLoadingMore` set or cleared. A list that has no `next` is never loading more. */
export function loadingMore(row: Row, isAsked: unknown): Row {
  if (!isAsked && !row.entry.isLoadingMore) return row;
  const { isLoadingMore, ...entry } = row.entry;
  const { items, next = null } = Object(entry.data) as { items?: unknown; next?: unknown };
  if (!isAsked || !Array.isArray(items) || next === null)
    return isLoadingMore ? rowWith(row, entry) : row;
  return showing(row, { isLoadingMore: true });
}
