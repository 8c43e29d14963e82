import type { Subscription } from 'rxjs';

/** What a runtime knows of one entry beyond what is shown. None of it is state to store or replay. */
export interface Usage {
  readonly key: string;
  watchers: number;
  /** A `cancelled` read is one whose `aborted` is still to come. */
  read: 'none' | 'running' | 'cancelled';
  /** Whether a read is owed, because something has made it stale since the last one began. */
  isDue: boolean;
  /** When its data came. It is `-Infinity` for an entry that is stale whatever its age. */
  freshAt: number;
  /** When its last read ended, or data was put. Polls count from there. */
  endedAt: number;
  /** How many resets it has been through with no answer. After a failed read, `Infinity`. */
  resets: number;
  poll: Subscription | undefined;
}

/** The usage of each entry of one query, and the order in which the unwatched ones expire. */
export class UsageTable {
  readonly all = new Map<string, Usage>();
  /** Since when each has been unwatched, oldest first. */
  readonly #unwatched = new Map<Usage, number>();

  /** One that is new counts as unwatched from `now`. */
  of(key: string, now: number): Usage {
    let usage = this.all.get(key);
    if (usage) return usage;
    usage = {
      key,
      watchers: 0,
      read: 'none',
      isDue: false,
      freshAt: -Infinity,
      endedAt: -Infinity,
      resets: 0,
      poll: undefined,
    };
    this.all.set(key, usage);
    this.#unwatched.set(usage, now);
    return usage;
  }

  /** Notes a use. An entry with no watcher is kept from `now` on. */
  touch(usage: Usage, now: number): void {
    const since = this.#unwatched.get(usage) ?? now;
    this.#unwatched.delete(usage);
    if (!usage.watchers) this.#unwatched.set(usage, Math.max(since, now));
  }

  isUnusedSince(usage: Usage, time: number): boolean {
    return (this.#unwatched.get(usage) ?? Infinity) <= time;
  }

  /** Those that have been unwatched since `time`, or longer. */
  unusedSince(time: number): Usage[] {
    const unused: Usage[] = [];
    for (const [usage, since] of this.#unwatched) {
      if (since > time) break;
      unused.push(usage);
    }
    return unused;
  }

  /** Makes an entry as if it had never been read. Only its watchers and its resets are kept. */
  forget(usage: Usage): void {
    usage.poll?.unsubscribe();
    Object.assign(usage, { read: 'none', isDue: false, freshAt: -Infinity, poll: undefined });
    this.#unwatched.delete(usage);
    if (!usage.watchers) this.all.delete(usage.key);
  }
}
