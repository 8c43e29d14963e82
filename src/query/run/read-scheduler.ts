import { asyncScheduler, type Subscription } from 'rxjs';
import { after } from '../../base/delay.js';
import type { Ending, QuerySpec } from '../query-spec.js';
import type { Row } from '../slice/row.js';
import { isPageHidden, onPageReturn } from './page-events.js';

/** After so many resets with no answer, the reads themselves are the likely cause. */
const MOST_RESETS = 10;

/** Those who watch one entry. */
export interface Watch {
  count: number;
  /** How many resets the entry has been through with no answer. After a failed read, `Infinity`. */
  resets: number;
}

/** What decides when an entry is read. None of it is state to show, store or replay. */
export interface Timing {
  /** When its data came. An entry without this is stale, whatever its age. */
  freshAt?: number | undefined;
  /** When its last read ended, or data was put. Polls count from there. */
  endedAt?: number | undefined;
  /** Whether a read is owed, because something has made it stale since the last one began. */
  isDue?: boolean;
  isCancelled?: boolean;
  poll?: Subscription | undefined;
  /** What the work threw, if its last read has failed. */
  thrown?: { readonly error: unknown } | undefined;
  /** For how long its answer stays fresh at least, while the component that asked has yet to mount. */
  grace?: number;
}

/** What a scheduler needs of the runtime in which its query runs. */
export interface SchedulerHost {
  readonly rowOf: (key: string) => Row | undefined;
  /** Queues the query's `request`, which is dropped unless it is still `wanted` when its turn comes. */
  readonly request: (key: string, wanted: () => boolean) => void;
  /** Takes these entries out of the slice. */
  readonly drop: (keys: readonly string[]) => void;
  /** Calls `task` once observers have heard the present action, before any epic's answer to it. */
  readonly defer: (task: () => void) => void;
}

/** Decides when each entry of a query is read, and when it is dropped, for one run of its epic. */
export interface ReadScheduler extends SchedulerHost {
  /** By key, for each entry that is watched or in the slice. */
  readonly timings: ReadonlyMap<string, Timing>;
  /** What each of the query's own actions means for the entry that it names. */
  readonly on: Record<
    Ending | 'watch' | 'unwatch' | 'request' | 'put' | 'refetch' | 'cancel',
    (key: string) => void
  >;
  /** A row has changed with no action: it was preloaded, or another tab has saved or signed out. */
  readonly replaced: (key: string) => void;
  readonly isStale: (key: string) => boolean;
  /** Whether the next watch or read would drop it. */
  readonly hasExpired: (key: string) => boolean;
  /** An entry with no watcher is kept for `keepFor` from now, and for `extra` milliseconds more. */
  readonly keep: (key: string, extra?: number) => void;
  /** As `keep`, and for so long the answer is also fresh enough for the next who watch it. */
  readonly handOver: (key: string, grace: number) => void;
  readonly stop: () => void;
}

const now = (): number => asyncScheduler.now();

export function scheduleReads(
  { staleAfter, keepFor, refetchEvery }: QuerySpec,
  watches: ReadonlyMap<string, Watch>,
  host: SchedulerHost,
): ReadScheduler {
  const { rowOf, request, drop, defer } = host;
  const timings = new Map<string, Timing>();
  /** Since when each entry has had no watcher, and for how long it is kept. The oldest is first. */
  const expiries = new Map<string, { since: number; readonly span: number }>();
  let reload: Subscription | undefined;

  function timingOf(key: string): Timing {
    if (!timings.has(key)) {
      timings.set(key, {});
      keep(key);
    }
    return timings.get(key) as Timing;
  }

  function keep(key: string, extra = 0): void {
    expiries.delete(key);
    if (!watches.has(key)) expiries.set(key, { since: now(), span: keepFor + extra });
  }

  function isPastKeeping(key: string): boolean {
    const expiry = expiries.get(key);
    if (!expiry) return false;
    // A clock that was set back mustn't add to the wait.
    expiry.since = Math.min(expiry.since, now());
    return now() - expiry.since >= expiry.span;
  }

  function handOver(key: string, grace: number): void {
    timingOf(key).grace = grace;
    keep(key, grace);
  }

  const isReading = (key: string): unknown => rowOf(key)?.entry.isFetching;
  const isBusy = (key: string): unknown => isReading(key) || rowOf(key)?.patched;
  const hasExpired = (key: string): boolean => isPastKeeping(key) && !isBusy(key);

  function isStale(key: string): boolean {
    const { isDue, freshAt = -Infinity, grace = 0 } = timings.get(key) ?? {};
    const age = now() - freshAt;
    return isDue || age < 0 || age >= Math.max(staleAfter, grace);
  }

  function readIfStale(key: string): void {
    const wanted = (): boolean => isStale(key) && !isBusy(key);
    if (watches.has(key) && wanted()) request(key, wanted);
  }

  /** Sets the timer for the next poll, or clears it for an entry that is unwatched or being read. */
  function schedulePoll(key: string): void {
    const timing = timingOf(key);
    timing.endedAt &&= Math.min(timing.endedAt, now());
    const wait = (timing.endedAt ?? Infinity) + refetchEvery - now();
    timing.poll?.unsubscribe();
    if (wait === Infinity || !watches.has(key) || isReading(key)) return;
    timing.poll = after(Math.max(0, wait), () => {
      // In a hidden page it stays due until the page is visible.
      timing.isDue = true;
      if (!isPageHidden()) readIfStale(key);
    });
  }

  function dropExpired(): void {
    const expired: string[] = [];
    for (const key of expiries.keys()) {
      if (!isPastKeeping(key)) break;
      if (isBusy(key)) continue;
      expired.push(key);
      expiries.delete(key);
      timings.delete(key);
    }
    if (expired.length) drop(expired);
  }

  /** Not at once: a sign-out's own consequences, such as leaving the page, come first. */
  function reloadSoon(): void {
    reload?.unsubscribe();
    reload = after(0, () => {
      for (const [key, { resets }] of watches) if (resets < MOST_RESETS) readIfStale(key);
    });
  }

  function replaced(key: string): void {
    // It isn't read at once, or two tabs would answer each other's saves for ever.
    timingOf(key).freshAt = undefined;
    if (watches.has(key) && !rowOf(key)) reloadSoon();
  }

  function ended(key: string): void {
    const timing = timingOf(key);
    timing.endedAt = now();
    if (timing.isDue) readIfStale(key);
    schedulePoll(key);
  }

  function answered(key: string, isGood = true): void {
    const timing = timingOf(key);
    const watch = watches.get(key);
    if (watch) watch.resets = isGood ? 0 : Infinity;
    timing.freshAt = isGood && !timing.isDue ? now() : undefined;
    ended(key);
  }

  const stopHearingPage = onPageReturn(() => watches.forEach((_, key) => readIfStale(key)));
  // Those that were watched through a reset or a hot reload.
  for (const key of watches.keys()) timingOf(key);
  if (watches.size) reloadSoon();

  const on: ReadScheduler['on'] = {
    // Later, because the slice can't be changed in the middle of an action.
    watch: (key) =>
      defer(() => {
        dropExpired();
        keep(key);
        schedulePoll(key);
        readIfStale(key);
      }),
    unwatch(key) {
      keep(key, timings.get(key)?.grace);
      schedulePoll(key);
    },
    request(key) {
      const timing = timingOf(key);
      timing.isDue = timing.isCancelled = false;
      keep(key);
      schedulePoll(key);
      defer(dropExpired);
    },
    put(key) {
      timingOf(key).isDue = false;
      keep(key);
      answered(key);
    },
    success: answered,
    // After a `put` or a write, the entry has ignored this failure.
    failure: (key) => answered(key, rowOf(key)?.entry.status === 'success'),
    aborted(key) {
      const timing = timingOf(key);
      // One who called `request` has left. The watchers still want an answer.
      timing.isDue ||= !timing.isCancelled && isStale(key);
      ended(key);
    },
    cancel(key) {
      if (isReading(key)) Object.assign(timingOf(key), { isCancelled: true, isDue: false });
    },
    refetch(key) {
      Object.assign(timingOf(key), { freshAt: undefined, isDue: true });
      readIfStale(key);
    },
  };

  function stop(): void {
    stopHearingPage();
    reload?.unsubscribe();
    for (const { poll } of timings.values()) poll?.unsubscribe();
  }

  return { ...host, timings, on, replaced, isStale, hasExpired, keep, handOver, stop };
}
