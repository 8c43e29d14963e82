import type { QueryEntry } from '../query-types.js';

/** What one write does to one query's data. It stands for itself by identity. */
export interface Patch {
  /** Whether its write has succeeded. It then stays only to keep its place behind an older one. */
  readonly isDone: boolean;
}

/** All that a slice holds for one input. */
export interface Row {
  readonly key: string;
  /** What is shown, with any patches. */
  readonly entry: QueryEntry;
  /** The data itself may be `undefined`. */
  readonly hasData: boolean;
  /** While writes patch it: the data beneath, and the patches of those that haven't failed. */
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

/** The row with these fields changed in its entry, which keeps its identity if none differs. */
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

/** The row while it is being read, or isn't. */
export function fetching(row: Row, isFetching: boolean): Row {
  if (row.entry.isFetching === isFetching) return row;
  if (row.hasData || (!isFetching && row.entry.status === 'failure'))
    return showing(row, { isFetching });
  return rowWith(row, isFetching ? PENDING : IDLE);
}

/** The row while `more` waits for rows, or doesn't. A list that has no `next` never does. */
export function loadingMore(row: Row, isAsked: unknown): Row {
  if (!isAsked && !row.entry.isLoadingMore) return row;
  const { isLoadingMore, ...entry } = row.entry;
  const { items, next = null } = Object(entry.data) as { items?: unknown; next?: unknown };
  if (!isAsked || !Array.isArray(items) || next === null)
    return isLoadingMore ? rowWith(row, entry) : row;
  return showing(row, { isLoadingMore: true });
}
