import type { QueryEntry } from '../query-types.js';
import { shareEqual } from '../../base/share-equal.js';

/** A write that has begun. It stands for itself by identity. */
export interface Write {
  /** The name of the request. */
  readonly request: string;
}

/** All that a slice holds for one input. */
export interface Row {
  readonly key: string;
  /** What is shown, with any patches. */
  readonly entry: QueryEntry;
  /** The data itself may be `undefined`. */
  readonly hasData: boolean;
  /** Whether a write or a `put` has come since the last read began, whose answer is then ignored. */
  readonly ignoresRead: boolean;
  /** While writes patch it: the data before them, and those that haven't failed. */
  readonly patched: { readonly data: unknown; readonly writes: readonly Write[] } | null;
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
  return { key, entry: IDLE, hasData: false, ignoresRead: false, patched: null };
}

/** The row with these fields changed in its entry, which keeps its identity if none differs. */
export function showing(row: Row, changes: Partial<Record<keyof QueryEntry, unknown>>): Row {
  const old = row.entry;
  const entry = { ...old, ...changes } as QueryEntry;
  return { ...row, entry: isSameEntry(old, entry) ? old : entry };
}

export function isSameEntry(one: QueryEntry, other: QueryEntry): boolean {
  return (
    one.isFetching === other.isFetching &&
    one.status === other.status &&
    Object.is(one.error, other.error) &&
    Object.is(one.data, other.data)
  );
}

export function readBegun(row: Row): Row {
  if (!row.hasData) return { ...row, entry: PENDING };
  return { ...showing(row, { isFetching: true }), ignoresRead: row.patched !== null };
}

export function readSucceeded(row: Row, data: unknown): Row {
  return row.ignoresRead ? readAborted(row) : withData(row, data, false);
}

export function readFailed(row: Row, error: unknown = null): Row {
  if (row.ignoresRead) return readAborted(row);
  return showing(row, { status: 'failure', error, isFetching: false });
}

export function readAborted(row: Row): Row {
  if (row.entry.status === 'pending') return { ...row, entry: IDLE };
  return { ...showing(row, { isFetching: false }), ignoresRead: row.patched !== null };
}

export function dataPut(row: Row, data: unknown): Row {
  if (row.patched) return row;
  const { isFetching } = row.entry;
  const next = { ...withData(row, data, isFetching), ignoresRead: isFetching };
  return next.entry === row.entry && isFetching === row.ignoresRead ? row : next;
}

function withData(row: Row, answer: unknown, isFetching: boolean): Row {
  const data = shareEqual(row.entry.data, answer);
  return { ...showing(row, { status: 'success', data, error: null, isFetching }), hasData: true };
}
