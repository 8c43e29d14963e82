import { asyncScheduler, type Subscription } from 'rxjs';
import { after } from '../../base/delay.js';
import { inputOf } from '../input-key.js';
import type { QuerySpec } from '../query-spec.js';
import type { Row } from '../slice/row.js';
import { Expiries } from './expiries.js';
import { isPageHidden, onPageReturn } from './page-events.js';
import { Poll } from './poll.js';
import {
  isStale,
  mayStart,
  step,
  UNREAD,
  type Facts,
  type ReadCycle,
  type ReadEvent,
} from './read-cycle.js';

/**
 * After this many resets with no answer, an entry's reads are the likely cause of the resets, so
 * the entry isn't read again by itself.
 */
const MOST_RESETS = 10;
const KEEP_FOR_MS = 300_000;

/** Those who watch one entry. */
export interface Watch {
  count: number;
  /** How many resets the entry has been through with no answer. After a failed read, `Infinity`. */
  resets: number;
}

/** What is kept for an entry beside its row. These fields aren't state to show, store or replay. */
interface ScheduledEntry {
  cycle: ReadCycle;
  poll: Poll | undefined;
  /**
   * The least time for which an answer stays fresh, while the component that asked has yet to
   * mount.
   */
  grace: number;
  thrown: { readonly value: unknown } | undefined;
}

/** What a scheduler needs of the runtime in which its query runs. */
export interface SchedulerHost {
  readonly rowOf: (key: string) => Row | undefined;
  readonly isHeld: (key: string) => boolean;
  /**
   * Queues the query's `request`. The action is dropped if `wanted` returns false when its turn
   * comes.
   */
  readonly request: (key: string, wanted: () => boolean) => void;
  /** Takes these entries out of the slice. */
  readonly drop: (keys: readonly string[]) => void;
  /**
   * Calls `task` once observers have heard the present action, and before any epic's answer is
   * dispatched.
   */
  readonly defer: (task: () => void) => void;
  readonly report: (error: unknown) => void;
}

/**
 * Gives events to each entry's read cycle, and starts the reads and polls that the cycle calls for.
 * Each run of a query's epic has one scheduler.
 */
export class ReadScheduler {
  /** By key, for each entry that is watched or in the slice. */
  readonly entries = new Map<string, ScheduledEntry>();
  /** The keys of the entries that have a read in flight. */
  readonly reading = new Set<string>();
  readonly rowOf: SchedulerHost['rowOf'];
  readonly #spec: QuerySpec;
  #keepFor: number;
  readonly #watches: ReadonlyMap<string, Watch>;
  readonly #host: SchedulerHost;
  readonly #expiries = new Expiries();
  readonly #stopHearingPage: () => void;
  #reload: Subscription | undefined;

  constructor(spec: QuerySpec, watches: ReadonlyMap<string, Watch>, host: SchedulerHost) {
    this.rowOf = host.rowOf;
    this.#spec = spec;
    this.#keepFor = spec.keepFor ?? KEEP_FOR_MS;
    this.#watches = watches;
    this.#host = host;
    this.#stopHearingPage = onPageReturn(() =>
      watches.forEach((_, key) => this.tell(key, 'wanted')),
    );
    // Entries are watched already if their watchers have lasted through a reset or a hot reload.
    for (const [key, { resets }] of watches) this.tell(key, resets ? 'reset' : 'recheck');
    if (watches.size) this.#reloadSoon();
  }

  cycleOf(key: string): ReadCycle {
    return this.entries.get(key)?.cycle ?? UNREAD;
  }

  factsOf(key: string, isHeld = this.#host.isHeld(key)): Facts {
    const { staleAfter, idOf } = this.#spec;
    return {
      now: asyncScheduler.now(),
      freshFor: Math.max(staleAfter, this.entries.get(key)?.grace ?? 0),
      isHeld,
      wantsMore: Boolean(idOf && this.rowOf(key)?.entry.isLoadingMore),
    };
  }

  isWatched(key: string): boolean {
    return this.#watches.has(key);
  }

  isStale(key: string): boolean {
    return isStale(this.cycleOf(key), this.factsOf(key));
  }

  /**
   * Whether the entry has outlived `keepFor`, so that the query's next watch or read would drop it.
   */
  hasExpired(key: string): boolean {
    return this.#expiries.isDue(key) && !this.#isBusy(key);
  }

  tell(key: string, event: ReadEvent, detail?: unknown, isHeld?: boolean): void {
    const entry = this.#entryOf(key);
    const facts = this.factsOf(key, isHeld);
    const cycle = (entry.cycle = step(entry.cycle, event, facts, detail));
    this.reading[cycle.reads.length ? 'add' : 'delete'](key);
    if (event === 'request' || event === 'put') this.keep(key);
    if (event === 'request' && !this.#expiries.isEmpty())
      this.#host.defer(() => this.#dropExpired());

    const isWatched = this.#watches.has(key);
    if (isWatched && event === 'replaced' && !this.rowOf(key)) {
      // A watched row that vanishes with no action means that another tab has signed out.
      entry.cycle = step(cycle, 'reset', facts);
      this.#reloadSoon();
    }
    entry.poll?.set(
      isWatched && !cycle.reads.length ? cycle.endedAt : undefined,
      this.rowOf(key)?.entry.data,
    );
    if (mayStart(cycle, facts, isWatched)) {
      this.#host.request(key, () => mayStart(this.cycleOf(key), this.factsOf(key), isWatched));
    }
  }

  /** Makes the entries stale whose inputs pass a test. */
  refetchWhere(
    test: (input: unknown, key: string) => unknown,
    onThrow: (error: unknown) => void,
  ): void {
    for (const key of this.entries.keys()) {
      try {
        if (!test(inputOf(key), key)) continue;
      } catch (error) {
        // A read too many does less harm than stale data.
        onThrow(error);
      }
      this.tell(key, 'refetch');
    }
  }

  /**
   * Notes that data or a failure has landed in an entry. For a failure, keeps what the work threw.
   */
  answered(key: string, failure: false | { readonly outcome: ScheduledEntry['thrown'] }): void {
    const watch = this.#watches.get(key);
    if (watch) watch.resets = failure ? Infinity : 0;
    this.#entryOf(key).thrown = failure ? failure.outcome : undefined;
  }

  watched(key: string): void {
    // Dropping entries changes the slice, which can't be done in the middle of an action.
    this.#host.defer(() => {
      this.#dropExpired();
      this.keep(key);
      this.tell(key, 'wanted');
    });
  }

  unwatched(key: string): void {
    this.keep(key, this.#entryOf(key).grace);
    this.tell(key, 'recheck');
  }

  /** An entry with no watcher is kept for `keepFor` from now, and for `extra` milliseconds more. */
  keep(key: string, extra = 0): void {
    this.#expiries.keep(key, this.#watches.has(key) ? undefined : this.#keepFor + extra);
  }

  /** Keeps an entry until its next watch, read or `put`. `keepFor` counts from that moment. */
  keepUntilUsed(key: string): void {
    this.#entryOf(key);
    this.#expiries.keep(key);
  }

  /** Changes `keepFor`, and restarts every entry's time to expiry. */
  keepAllFor(keepFor: number): void {
    this.#keepFor = keepFor;
    for (const key of this.entries.keys()) this.keep(key);
  }

  drop(keys: readonly string[]): void {
    for (const key of keys) {
      this.entries.delete(key);
      this.#expiries.keep(key);
    }
    if (keys.length) this.#host.drop(keys);
  }

  isInUse(key: string): unknown {
    return this.#watches.has(key) || this.#isBusy(key);
  }

  /**
   * Keeps an entry for `grace` milliseconds more than `keep` does. The entry's answer also counts
   * as fresh for at least `grace`, so that a component which is about to mount starts no second
   * read.
   */
  handOver(key: string, grace: number): void {
    this.#entryOf(key).grace = grace;
    this.keep(key, grace);
  }

  stop(): void {
    this.#stopHearingPage();
    this.#reload?.unsubscribe();
    for (const { poll } of this.entries.values()) poll?.set(undefined);
  }

  #entryOf(key: string): ScheduledEntry {
    let entry = this.entries.get(key);
    if (!entry) {
      this.entries.set(
        key,
        (entry = { cycle: UNREAD, poll: this.#pollOf(key), grace: 0, thrown: undefined }),
      );
      this.keep(key);
    }
    return entry;
  }

  #isBusy(key: string): unknown {
    return this.reading.has(key) || this.rowOf(key)?.patched;
  }

  #pollOf(key: string): Poll | undefined {
    if (this.#spec.refetchEvery === Infinity) return undefined;
    return new Poll(this.#spec, key, this.#host.report, () => {
      this.tell(key, 'pollDue');
      // In a hidden page the entry stays stale, and is read when the page becomes visible.
      if (!isPageHidden()) this.tell(key, 'wanted');
    });
  }

  #dropExpired(): void {
    if (this.#expiries.isEmpty()) return;
    this.drop(this.#expiries.due((key) => this.#isBusy(key)));
  }

  /**
   * Reads the watched entries again after a timer, so that a sign-out's own consequences, such as
   * leaving the page, come first.
   */
  #reloadSoon(): void {
    this.#reload?.unsubscribe();
    this.#reload = after(0, () => {
      for (const [key, { resets }] of this.#watches)
        if (resets < MOST_RESETS) this.tell(key, 'wanted');
    });
  }
}
