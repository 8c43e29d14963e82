import { mistake } from '../../base/mistake.js';
import type { OutboxEntry, OutboxOptions } from './outbox-types.js';
import type { Queue, StoredEntry } from './stored-queue.js';

/** Migrates each entry once, and keeps what the app sees of it the same object until it changes. */
export class EntryReader {
  readonly #options: OutboxOptions;
  readonly #report: (cause: unknown, entry: StoredEntry) => void;
  /** `null` for an entry that has been reported. */
  #known = new Map<string, OutboxEntry | null>();

  constructor(options: OutboxOptions, report: (cause: unknown, entry: StoredEntry) => void) {
    this.#options = options;
    this.#report = report;
  }

  /** Returns the entries that this version of the app can send. */
  read(queue: Queue, isStored: (id: string) => boolean): Queue {
    const known = this.#known;
    this.#known = new Map();
    return queue.filter((stored) => {
      const { id, tries, error } = stored;
      let shown = known.get(id);
      if (shown === undefined) shown = this.#migrate(stored);
      if (shown && (shown.tries !== tries || shown.isStored !== isStored(id))) {
        shown = { ...shown, tries, error, isStored: isStored(id) };
      }
      this.#known.set(id, shown);
      return shown;
    });
  }

  /** What the app sees of an entry that the last `read` has returned. */
  shown({ id }: StoredEntry): OutboxEntry {
    return this.#known.get(id) as OutboxEntry;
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
