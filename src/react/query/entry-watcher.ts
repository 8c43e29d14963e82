import type { QueryConnection } from '../../query/query-connection.js';
import type { QueryEntry } from '../../query/query-types.js';
import { shareEqual } from '../../query/share-equal.js';
import { IDLE, PENDING } from '../../query/slice/row.js';
import type { Snapshots } from '../module-binding.js';

/** For how many milliseconds an entry is kept for a component that needs it and doesn't watch it. */
export const GRACE = 10_000;

export type Select = (data: unknown) => unknown;

export function hasData({ status, data }: QueryEntry): boolean {
  return status === 'success' || data !== undefined;
}

/** One component's view of one entry: what `useSyncExternalStore` takes. With no key, it is idle. */
export class EntryWatcher {
  readonly connection: QueryConnection;
  readonly key: string | undefined;
  readonly #slices: Snapshots;
  /** The entry whose data is shown while this one is pending. */
  readonly #previousKey: string | undefined;
  /** Whether its watch has taken effect. Until then, the read that it will start counts as begun. */
  #hasBegun = false;
  #selected: readonly [data: unknown, select: Select, value: unknown] | undefined;
  #shown: unknown;

  constructor(
    connection: QueryConnection,
    slices: Snapshots,
    key: string | undefined,
    previousKey: string | undefined,
  ) {
    this.connection = connection;
    this.key = key;
    this.#slices = slices;
    this.#previousKey = previousKey;
  }

  /** The key of the entry whose data it shows, if it shows any. */
  get keyShown(): string | undefined {
    const { status, data } = (this.#shown ?? IDLE) as QueryEntry;
    if (status === 'pending') return this.#previousKey;
    return status === 'success' || data !== undefined ? this.key : undefined;
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    const { connection, key } = this;
    if (key === undefined) return () => undefined;
    connection.takeOver();
    if (this.#previousKey !== undefined) connection.keep(this.#previousKey, GRACE);
    const unwatch = connection.watch(key, {
      next: ({ status }) => {
        this.#hasBegun ||= status !== 'idle';
        listener();
      },
    });
    return () => {
      this.#hasBegun = false;
      unwatch();
    };
  };

  read(select: Select | undefined): QueryEntry {
    const { connection, key } = this;
    if (key === undefined) return IDLE;
    const slice = this.#slices.read();
    const entry = connection.entryIn(slice, key);
    const isAboutToRead = !this.#hasBegun && (!hasData(entry) || connection.hasExpired(key));
    if (!isAboutToRead && entry.status !== 'pending') return this.#show(entry, select);
    // From the state and not from the last render, so that a reset takes it away.
    const kept = this.#previousKey !== undefined && connection.entryIn(slice, this.#previousKey);
    return this.#show(kept ? ({ ...PENDING, data: kept.data } as QueryEntry) : PENDING, select);
  }

  /** Only data crosses from a server to its client, so only data is rendered, and both agree. */
  readOnServer(select: Select | undefined): QueryEntry {
    if (this.key === undefined) return IDLE;
    const entry = this.connection.entryIn(this.#slices.readOnServer(), this.key);
    const { data } = entry;
    return this.#show(
      hasData(entry) ? { status: 'success', data, error: null, isFetching: false } : PENDING,
      select,
    );
  }

  /** React needs the same object for as long as nothing in it differs. */
  #show(entry: QueryEntry, select: Select | undefined): QueryEntry {
    const shown =
      select && hasData(entry) ? { ...entry, data: this.#select(entry, select) } : entry;
    return (this.#shown = shareEqual(this.#shown, shown)) as QueryEntry;
  }

  #select({ data }: QueryEntry, select: Select): unknown {
    const last = this.#selected;
    if (last?.[1] === select && Object.is(last[0], data)) return last[2];
    const value = shareEqual(last?.[2], select(data));
    this.#selected = [data, select, value];
    return value;
  }
}
