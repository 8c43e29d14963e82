import { mistake } from '../../base/mistake.js';
import type { OutboxEntry, OutboxOptions } from './outbox-types.js';
import type { StoredEntry } from './stored-queue.js';

/**
 * Turns stored entries into the entries that the app sees. Each is migrated once, and stays the
 * same object until it changes.
 */
export class EntryReader {
  readonly #options: OutboxOptions;
  readonly #report: (cause: unknown, entry: StoredEntry) => void;
  /** The entries by id, with `null` for an entry that can't be sent and has been reported. */
  readonly #known = new Map<string, OutboxEntry | null>();

  constructor(options: OutboxOptions, report: (cause: unknown, entry: StoredEntry) => void) {
    this.#options = options;
    this.#report = report;
  }

  /** What the app sees of an entry, or `null` if this version of the app can't send the entry. */
  read(stored: StoredEntry, isStored?: boolean): OutboxEntry | null {
    const { id, tries, error } = stored;
    const known = this.#known.get(id);
    let shown = known === undefined ? this.#migrate(stored) : known;
    isStored ??= shown?.isStored ?? true;
    if (shown && (shown.tries !== tries || shown.isStored !== isStored)) {
      shown = { ...shown, tries, error, isStored };
    }
    if (shown !== known) this.#known.set(id, shown);
    return shown;
  }

  forgetAllBut(ids: ReadonlySet<string>): void {
    if (this.#known.size <= ids.size) return;
    for (const id of this.#known.keys()) if (!ids.has(id)) this.#known.delete(id);
  }

  #migrate(stored: StoredEntry): OutboxEntry | null {
    const { requests, version = 1, migrate } = this.#options;
    const { id, tries, error } = stored;
    let { request, input } = stored;
    try {
      if (stored.version < version && migrate) {
        ({ request, input } = migrate({ request, input }, stored.version));
      } else if (stored.version !== version) {
        throw mistake(`version ${version}, or an older one and a migrate`, stored.version);
      }
      if (!requests.some(({ name }) => name === request))
        throw mistake('a listed request', request);
      return { id, request, input, tries, error, isStored: true };
    } catch (cause) {
      this.#report(cause, stored);
      return null;
    }
  }
}
