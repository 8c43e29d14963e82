import type { AsyncFailure } from '../async-actions.js';
import { VersionedMap } from './versioned-map.js';

/**
 * A request's slice. The status is `'pending'` while any such request is in flight. Otherwise the
 * last ending sets it, and an abort sets it to `'idle'`.
 */
export interface RequestStatus<Failure = AsyncFailure> {
  /** Whether a request is in flight, or else how the last request ended. */
  readonly status: 'idle' | 'pending' | 'success' | 'failure';
  /** The payload of the `failure` action while the status is `'failure'`, and otherwise `null`. */
  readonly error: Failure | null;
}

/** The slice of a request that has a `key`. */
export interface KeyedRequestStatus<Failure = AsyncFailure> extends RequestStatus<Failure> {
  /** The status of each key that is pending or has failed. Other keys are absent. */
  readonly byKey: Readonly<Partial<Record<string, RequestStatus<Failure>>>>;
}

export type Status = RequestStatus<unknown> & Partial<KeyedRequestStatus<unknown>>;

/** For one key: how many requests are in flight, or else its failure. */
type KeyEntry = number | RequestStatus<unknown>;

/** How many requests are in flight for a slice, in all and by key. */
interface Counts {
  readonly count: number;
  readonly keys: VersionedMap<KeyEntry> | undefined;
  readonly pendingKeys: number;
}

const plain = (status: Status['status']): Status => Object.freeze({ status, error: null });
export const IDLE = /* @__PURE__ */ plain('idle');
export const SUCCESS = /* @__PURE__ */ plain('success');
const PENDING = /* @__PURE__ */ plain('pending');

/** With more keys than this, `byKey` is built only when it is read. */
const MOST_KEYS_COPIED = 32;

/**
 * The counts are kept outside the slices, because they aren't state to show, store or send to a
 * client. A slice and its counts never change, so the reducer stays pure, and DevTools can replay
 * actions.
 */
const countsBySlice = /* @__PURE__ */ new WeakMap<Status, Counts>();

export function initialStatus(keyed: boolean): Status {
  return keyed ? { ...IDLE, byKey: {} } : IDLE;
}

/** The slice once one more request is in flight. */
export function begun(slice: Status, key: string | undefined): Status {
  const { count, keys, pendingKeys } = countsOf(slice);
  let added = 0;
  const increment = (entry: KeyEntry | undefined): number => {
    if (typeof entry === 'number') return entry + 1;
    added = 1;
    return 1;
  };
  const next = key === undefined ? keys : keys?.with(key, increment);
  return sliceOf(PENDING, { count: count + 1, keys: next, pendingKeys: pendingKeys + added });
}

/** The slice once a request has ended. `left` is the status that the ending leaves. */
export function ended(slice: Status, key: string | undefined, left: Status): Status {
  const { count, keys, pendingKeys } = countsOf(slice);
  let removed = 0;
  const decrement = (entry: KeyEntry | undefined): KeyEntry | undefined => {
    if (typeof entry === 'number' && entry > 1) return entry - 1;
    if (entry === 1) removed = 1;
    return left.status === 'failure' ? left : undefined;
  };
  const next = key === undefined ? keys : keys?.with(key, decrement);
  const counts = { count: Math.max(0, count - 1), keys: next, pendingKeys: pendingKeys - removed };
  return counts.count ? sliceOf(PENDING, counts) : sliceOf(left, withoutWork(counts));
}

/**
 * The slice without the last ending of `key`, or with no key, of every key. Pending statuses stay.
 */
export function cleared(slice: Status, key: string | undefined): Status {
  const counts = countsOf(slice);
  const entries = counts.keys?.entries() ?? new Map<string, KeyEntry>();
  const failed = key === undefined ? undefined : entries.get(key);
  const keys =
    key === undefined
      ? counts.keys && VersionedMap.of([...entries].filter(([, each]) => typeof each === 'number'))
      : typeof failed === 'object'
        ? counts.keys?.with(key, () => undefined)
        : counts.keys;
  const { status, error } = slice;
  const isLast =
    key === undefined ||
    (typeof failed === 'object' && status === 'failure' && failed.error === error);
  const shown = counts.count ? PENDING : isLast ? IDLE : { status, error };
  const isSame = shown.status === status && keys?.size === counts.keys?.size;
  return isSame ? slice : sliceOf(shown, { ...counts, keys });
}

/** The slice with every pending status removed, for when no request can be in flight. */
export function atRest(slice: Status, keyed: boolean): Status {
  const { status, error = null, byKey } = Object(slice) as Partial<Status>;
  const settled = status === 'idle' || status === 'success' || status === 'failure';
  if (settled && keyed === Boolean(byKey) && !countsOf(slice).pendingKeys) return slice;
  const left = settled ? { status, error } : IDLE;
  return sliceOf(left, withoutWork(countsOf(keyed ? { ...left, byKey: byKey ?? {} } : left)));
}

function withoutWork(counts: Counts): Counts {
  if (!counts.pendingKeys) return counts;
  const failed = [...(counts.keys?.entries() ?? [])].filter(
    ([, entry]) => typeof entry !== 'number',
  );
  return { count: 0, keys: VersionedMap.of(failed), pendingKeys: 0 };
}

/**
 * A slice's counts. For a slice that has none, as after JSON, each pending status counts as one
 * request.
 */
function countsOf(slice: Status): Counts {
  const known = countsBySlice.get(slice);
  if (known) return known;
  const count = slice.status === 'pending' ? 1 : 0;
  if (!slice.byKey) return { count, keys: undefined, pendingKeys: 0 };
  const entries = Object.entries(slice.byKey).map(([key, entry]): [string, KeyEntry] => [
    key,
    entry?.status === 'failure' ? entry : 1,
  ]);
  const pendingKeys = entries.filter(([, entry]) => entry === 1).length;
  return { count: Math.max(count, pendingKeys), keys: VersionedMap.of(entries), pendingKeys };
}

function sliceOf(shown: Status, counts: Counts): Status {
  const { count, keys } = counts;
  if (!keys && count <= 1) return shown;
  let byKey: Status['byKey'];
  const slice: Status = !keys
    ? { ...shown }
    : keys.size <= MOST_KEYS_COPIED
      ? { ...shown, byKey: statusByKey(keys) }
      : // Frozen, so that the mutation check doesn't read it.
        Object.freeze({
          ...shown,
          get byKey() {
            return (byKey ??= statusByKey(keys));
          },
        });
  countsBySlice.set(slice, counts);
  return slice;
}

function statusByKey(keys: VersionedMap<KeyEntry>): Status['byKey'] {
  return Object.fromEntries(
    Array.from(keys.entries(), ([key, entry]) => [
      key,
      typeof entry === 'number' ? PENDING : entry,
    ]),
  );
}
