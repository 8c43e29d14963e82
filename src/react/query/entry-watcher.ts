import type { QueryConnection } from '../../query/query-connection.js';
import type { QueryEntry } from '../../query/query-types.js';
import { shareEqual } from '../../base/share-equal.js';
import { hasData, IDLE, isSameEntry, PENDING } from '../../query/slice/row.js';
import type { Snapshots } from '../module-binding.js';

/**
 * For how many milliseconds an entry is kept for a component that needs the entry but isn't
 * watching it.
 */
export const GRACE = 10_000;

export type Select = ((data: unknown) => unknown) | undefined;

/** One component's view of one entry: what `useSyncExternalStore` takes. */
export interface EntryWatcher {
  readonly subscribe: (listener: () => void) => () => void;
  readonly read: (select: Select) => QueryEntry;
  readonly readOnServer: (select: Select) => QueryEntry;
  /** The key of the entry whose data the watcher shows. */
  readonly keyShown: () => string | undefined;
}

/**
 * With no `key`, the entry is idle. While the entry is pending, the data of `previousKey` is shown.
 */
export function entryWatcher(
  { entryIn, registered, watch }: QueryConnection,
  slices: Snapshots,
  key: string | undefined,
  previousKey: string | undefined,
  suspends: boolean,
): EntryWatcher {
  /**
   * Whether the watch has taken effect. Until then, an entry that the watch will read shows as
   * pending.
   */
  let hasBegun = false;
  let selected: readonly [data: unknown, select: Select, value: unknown] | undefined;
  let shown = IDLE;

  /** Applies `select`. React needs the same object for as long as no field of the entry differs. */
  function show(entry: QueryEntry, select: Select): QueryEntry {
    let { data } = entry;
    if (select && hasData(entry)) {
      if (selected?.[1] !== select || !Object.is(selected[0], data)) {
        selected = [data, select, shareEqual(selected?.[2], select(data))];
      }
      data = selected[2];
    }
    const next = { ...entry, data } as QueryEntry;
    return isSameEntry(shown, next) ? shown : (shown = next);
  }

  return {
    keyShown: () => (shown.status === 'pending' ? previousKey : key),

    subscribe(listener) {
      if (key === undefined) return () => undefined;
      if (previousKey !== undefined) registered()?.scheduler?.keep(previousKey, GRACE);
      let isSuspended = false;
      const unwatch = watch(key, {
        next(entry) {
          const wasSuspended = isSuspended;
          hasBegun ||= entry.status !== 'idle';
          isSuspended = suspends && !hasData(entry);
          // React 19 renders without end if three boundaries are woken just after they have suspended.
          if (!(wasSuspended && isSuspended)) listener();
        },
      });
      return () => {
        hasBegun = false;
        unwatch();
      };
    },

    read(select) {
      if (key === undefined) return IDLE;
      const slice = slices.read();
      const entry = entryIn(slice, key);
      const willRead = !hasBegun && (!hasData(entry) || registered()?.scheduler?.hasExpired(key));
      if (!willRead && entry.status !== 'pending') return show(entry, select);
      // The previous data is read from the state and not from the last render, so that a reset
      // removes it.
      const data = previousKey === undefined ? undefined : entryIn(slice, previousKey).data;
      return show({ ...PENDING, data } as QueryEntry, select);
    },

    // Only an entry's data crosses from a server to its client. So the entry is made from the data
    // alone, and both sides render the same.
    readOnServer(select) {
      if (key === undefined) return IDLE;
      let entry = entryIn(slices.readOnServer(), key);
      // A server's snapshot may never get the data that the component has waited for.
      if (suspends && !hasData(entry)) entry = entryIn(slices.read(), key);
      const answer = { ...IDLE, status: 'success', data: entry.data } as QueryEntry;
      return show(hasData(entry) ? answer : PENDING, select);
    },
  };
}
