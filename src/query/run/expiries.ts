import { asyncScheduler } from 'rxjs';

/**
 * When each entry with no watcher is due to be dropped. There are no timers here, because a timer
 * would keep a Node process alive.
 */
export class Expiries {
  /** The entry that has had no watcher for longest comes first. */
  readonly #byKey = new Map<string, { since: number; readonly span: number }>();

  /** Keeps an entry for `span` milliseconds from now, or for good if there is no `span`. */
  keep(key: string, span?: number): void {
    this.#byKey.delete(key);
    if (span !== undefined) this.#byKey.set(key, { since: asyncScheduler.now(), span });
  }

  isEmpty(): boolean {
    return !this.#byKey.size;
  }

  isDue(key: string): boolean {
    const expiry = this.#byKey.get(key);
    if (!expiry) return false;
    const now = asyncScheduler.now();
    // A clock that was set back mustn't add to the wait.
    expiry.since = Math.min(expiry.since, now);
    return now - expiry.since >= expiry.span;
  }

  /** The keys of the entries that are due and aren't spared. */
  due(isSpared: (key: string) => unknown): string[] {
    const due: string[] = [];
    for (const key of this.#byKey.keys()) {
      if (!this.isDue(key)) break;
      if (!isSpared(key)) due.push(key);
    }
    return due;
  }
}
