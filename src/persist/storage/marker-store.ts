import { processWide } from '../../base/process-wide.js';
import type { Awaitable } from '../persist-types.js';
import { applyChanges, EMPTY_MARKER, type Marker, type MarkerChange } from '../protocol/marker.js';
import { isBrowser, isContentScript, onFreeze, page } from '../tabs/page.js';
import { within } from '../time-limit.js';
import type { RecordStorage } from './record-storage.js';

const DATABASE = 'epic-runtime';
const STORE = 'markers';

/** What a page knows of a marker. */
interface Memory {
  stored: Marker;
  /** The changes that the database doesn't have yet, by their ids. */
  readonly pending: Map<string, MarkerChange>;
  /** The changes that no database has taken, and whose notes are still there. */
  readonly noted: MarkerChange[];
}

/** By storage object and prefix. */
const memories = /* @__PURE__ */ processWide('markers', new WeakMap<object, Map<string, Memory>>());

/**
 * Holds the page's `indexedDB` from when it has failed to answer in time until it answers again.
 */
const silent = /* @__PURE__ */ processWide('silentDatabases', new WeakSet<object>());

/**
 * Keeps the marker of one prefix in the library's own IndexedDB database, or else in memory. The
 * database has three advantages: no tab reads a stale copy of it, it needs no room in the app's
 * storage, and it survives when the app's storage is cleared.
 *
 * A page may close before the database has a change, so the change also waits in a note, under
 * `<prefix>:reset:<id>`, for any tab to find.
 */
export class MarkerStore {
  /** Whether the last read came from the database, which the other tabs read too. */
  isShared = false;
  /** The last use of the database. It never rejects. */
  settled: Promise<unknown> | undefined;
  readonly #memory: Memory;
  readonly #start: string;
  #hasRead = false;

  constructor(
    private readonly prefix: string,
    private readonly storage: RecordStorage,
    private readonly timeout: number,
    private readonly reportSilence: () => void,
  ) {
    const byPrefix = memories.get(storage.identity) ?? new Map<string, Memory>();
    this.#memory = byPrefix.get(prefix) ?? { stored: EMPTY_MARKER, pending: new Map(), noted: [] };
    memories.set(storage.identity, byPrefix.set(prefix, this.#memory));
    this.#start = `${prefix}:reset:`;
  }

  /** The marker as far as this page knows it, with no waiting. */
  get current(): Marker {
    const { stored, pending } = this.#memory;
    return pending.size ? applyChanges(stored, pending.values()) : stored;
  }

  isNoteKey(key: string): boolean {
    return key.startsWith(this.#start);
  }

  /** Changes the marker. The change shows in `current` at once, and the next `read` stores it. */
  change(change: MarkerChange): void {
    this.#memory.pending.set(change.id, change);
    try {
      this.storage.notePlace?.setItem(this.#start + change.id, JSON.stringify(change));
    } catch {
      // The storage is full. The database will have it in a moment.
    }
  }

  /** Makes a `cover` change, which resets nothing, and stores it. */
  amend(change: Partial<MarkerChange> & { id: string }): Awaitable<unknown> {
    this.change({ type: 'cover', generation: 0, names: [], kept: [], ...change });
    return this.read();
  }

  /** Takes in the notes, stores the changes, and brings `current` up to date. It never rejects. */
  read(atOnce = false): Awaitable<unknown> {
    const { storage } = this;
    const { pending } = this.#memory;
    // Without a shared marker, a running tab can't tell whether another tab has done a note's sweep
    // already. So it reads the notes only at start-up.
    if (this.isShared || !this.#hasRead) this.#collectNotes();
    this.#hasRead = true;
    const changes = [...pending.values()];

    if (!isBrowser() || !('indexedDB' in page) || storage.isPrivateToTab || isContentScript()) {
      this.#retire(this.current, changes);
      this.#removeNotesOnceSwept(changes);
      return undefined;
    }
    if (atOnce && !changes.length) return undefined;
    const database = indexedDB;
    const stored = transact(this.prefix, changes).then(
      (marker) => {
        silent.delete(database);
        this.#retire(marker, changes);
        this.#removeNotes(changes);
        return true;
      },
      () => false,
    );
    const finish = (isStored: boolean): void => {
      this.isShared = isStored;
      // The changes stay in memory for the next try.
      if (!isStored) this.#removeNotesOnceSwept(changes);
    };
    // A silent database is still asked, so that its recovery is noticed, but no one waits for it.
    if (silent.has(database)) {
      finish(false);
      return undefined;
    }
    this.settled = within(this.timeout, stored, () => {
      if (!silent.has(database)) this.reportSilence();
      silent.add(database);
      return false;
    }).then(finish);
    return atOnce ? undefined : this.settled;
  }

  #collectNotes(): void {
    const place = this.storage.notePlace;
    for (const key of Object.keys(place ?? {}).filter((each) => this.isNoteKey(each))) {
      try {
        const change = JSON.parse(place?.getItem(key) ?? '') as MarkerChange;
        const { id, generation, names, kept } = change;
        const isWhole = generation >= 0 && Array.isArray(names) && Array.isArray(kept);
        if (isWhole && key === this.#start + id) this.#memory.pending.set(id, change);
      } catch {
        // The text is not a note of this library.
      }
    }
  }

  #retire(marker: Marker, changes: readonly MarkerChange[]): void {
    const { pending } = this.#memory;
    this.#memory.stored = marker;
    for (const change of changes) {
      if (change.type !== 'cover' || pending.get(change.id) === change) pending.delete(change.id);
    }
  }

  /** With no database, the notes are all that outlasts the page, and a sweep may need them. */
  #removeNotesOnceSwept(changes: readonly MarkerChange[]): void {
    const { noted } = this.#memory;
    noted.push(...changes);
    const isDue = (name: string): boolean => this.current.unswept.includes(name);
    if (!noted.some(({ names }) => names.some(isDue))) this.#removeNotes(noted.splice(0));
  }

  #removeNotes(changes: readonly MarkerChange[]): void {
    for (const { id } of changes) this.storage.notePlace?.removeItem(this.#start + id);
  }
}

/** Applies changes to the stored marker in one transaction, so that no lock is needed. */
function transact(prefix: string, changes: readonly MarkerChange[]): Promise<Marker> {
  return new Promise((resolve, reject) => {
    const fail = (cause: unknown): void =>
      reject(new Error('The marker is out of reach.', { cause }));
    const opening = indexedDB.open(DATABASE);
    opening.onerror = reject;
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    opening.onsuccess = () => {
      const database = opening.result;
      try {
        const transaction = database.transaction(STORE, changes.length ? 'readwrite' : 'readonly');
        const store = transaction.objectStore(STORE);
        const reading = store.get(prefix) as IDBRequest<Marker | undefined>;
        // A frozen page would keep its transaction open, and every other tab waiting behind it.
        const answered = onFreeze(() => {
          transaction.onabort = () => resolve(transact(prefix, changes));
          answered();
          transaction.abort();
        });
        transaction.onabort = () => {
          answered();
          fail(transaction.error);
        };
        reading.onsuccess = () => {
          answered();
          const marker = applyChanges({ ...EMPTY_MARKER, ...reading.result }, changes);
          if (changes.length) store.put(marker, prefix);
          (transaction as Partial<IDBTransaction>).commit?.();
          transaction.oncomplete = () => resolve(marker);
        };
      } catch (error) {
        fail(error);
      }
      // The connection closes once the transaction has ended, so it never blocks a deletion of the
      // database.
      database.close();
    };
  });
}
