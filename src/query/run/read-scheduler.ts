import { asyncScheduler, type Subscription } from 'rxjs';
import { after } from '../../base/delay.js';
import { inputOf, keyOf } from '../input-key.js';
import { isPageHidden, onPageReturn } from './page-events.js';
import type { QueryAction, QuerySpec } from '../query-spec.js';
import type { Row } from '../slice/row.js';
import type { Usage, UsageTable } from './usage.js';

/** After so many resets with no answer, the reads themselves are the likely cause. */
export const MOST_RESETS = 10;

export const now = (): number => asyncScheduler.now();

/** What a scheduler needs of the runtime in which its query runs. */
export interface SchedulerHost {
  rowOf(key: string): Row | undefined;
  /** Queues the query's `request`, which is dropped unless it is still `wanted` when its turn comes. */
  request(input: unknown, wanted: () => boolean): void;
  /** Takes these entries out of the slice. */
  drop(keys: readonly string[]): void;
  /** Calls `task` once observers have heard the present action, before any epic's answer to it. */
  defer(task: () => void): void;
}

/** Decides when each entry of a query is read, and when it is dropped, for one run of its epic. */
export class ReadScheduler {
  readonly #spec: QuerySpec;
  readonly #usages: UsageTable;
  readonly #host: SchedulerHost;
  readonly #stopHearingPage: () => void;
  #reload: Subscription | undefined;

  constructor(spec: QuerySpec, usages: UsageTable, host: SchedulerHost) {
    this.#spec = spec;
    this.#usages = usages;
    this.#host = host;
    this.#stopHearingPage = onPageReturn(() => {
      for (const usage of usages.all.values()) this.#readIfStale(usage);
    });
    // Those that were watched through a reset or a hot reload.
    if (usages.all.size) this.#reloadSoon();
  }

  stop(byReset: boolean): void {
    this.#stopHearingPage();
    this.#reload?.unsubscribe();
    for (const usage of this.#usages.all.values()) {
      this.#usages.forget(usage);
      if (byReset) usage.resets++;
    }
  }

  isStale({ isDue, freshAt }: Usage): boolean {
    return isDue || now() - freshAt >= this.#spec.staleAfter;
  }

  /** Whether the next watch or read would drop it. */
  hasExpired(usage: Usage): boolean {
    return this.#usages.isUnusedSince(usage, now() - this.#spec.keepFor) && !this.#isBusy(usage);
  }

  watched(usage: Usage): void {
    // Later, because the slice can't be changed in the middle of an action.
    this.#host.defer(() => {
      this.#dropExpired();
      this.#usages.touch(usage, now());
      this.#readIfStale(usage);
      if (!usage.poll) this.schedulePoll(usage);
    });
  }

  readBegun(usage: Usage): void {
    usage.read = 'running';
    usage.isDue = false;
    this.schedulePoll(usage);
    this.#usages.touch(usage, now());
    this.#host.defer(() => this.#dropExpired());
  }

  readEnded(usage: Usage, ending: string): void {
    const wasCancelled = usage.read === 'cancelled';
    usage.read = 'none';
    usage.endedAt = now();
    if (ending === 'success') {
      usage.resets = 0;
      if (!usage.isDue) usage.freshAt = usage.endedAt;
    } else if (ending === 'aborted') {
      // One who called `request` has left. The watchers still want an answer.
      usage.isDue ||= !wasCancelled && this.isStale(usage);
    } else if (this.#host.rowOf(usage.key)?.entry.status !== 'success') {
      usage.freshAt = -Infinity;
      usage.resets = Infinity;
    }
    if (usage.isDue) this.#readIfStale(usage);
    this.schedulePoll(usage);
  }

  dataPut(usage: Usage): void {
    usage.freshAt = usage.endedAt = now();
    usage.isDue = false;
    usage.resets = 0;
    this.#usages.touch(usage, usage.endedAt);
    this.schedulePoll(usage);
  }

  cancelled(usage: Usage): void {
    if (usage.read === 'none') return;
    usage.read = 'cancelled';
    usage.isDue = false;
  }

  madeStale(usage: Usage): void {
    usage.freshAt = -Infinity;
    usage.isDue = true;
    this.#readIfStale(usage);
  }

  /** A row has changed with no action: it was preloaded, or another tab has saved or signed out. */
  rowReplaced(key: string): void {
    const isGone = !this.#host.rowOf(key);
    const usage = isGone ? this.#usages.all.get(key) : this.#usages.of(key, now());
    if (!usage) return;
    // It isn't read at once, or two tabs would answer each other's saves for ever.
    usage.freshAt = -Infinity;
    if (isGone && usage.watchers) this.#reloadSoon();
  }

  /** The entries that `refetch` or `cancel` is for. */
  named({ payload }: QueryAction): Iterable<Usage> {
    const { all } = this.#usages;
    if (payload === undefined) return all.values();
    const usage = all.get(keyOf(payload, this.#spec.name));
    return usage ? [usage] : [];
  }

  /** Sets the timer for the next poll, or clears it for an entry that is unwatched or being read. */
  schedulePoll(usage: Usage): void {
    const { refetchEvery } = this.#spec;
    usage.poll?.unsubscribe();
    usage.poll = undefined;
    const wait = usage.endedAt + refetchEvery - now();
    if (!Number.isFinite(wait) || !usage.watchers || usage.read !== 'none') return;
    usage.poll = after(Math.max(0, wait), () => {
      // In a hidden page it stays due until the page is visible.
      usage.isDue = true;
      if (!isPageHidden()) this.#readIfStale(usage);
    });
  }

  #isBusy({ key, read }: Usage): boolean {
    return read !== 'none' || Boolean(this.#host.rowOf(key)?.patched);
  }

  #readIfStale(usage: Usage): void {
    const wanted = (): boolean => !this.#isBusy(usage) && this.isStale(usage);
    if (usage.watchers && wanted()) this.#host.request(inputOf(usage.key), wanted);
  }

  /** Not at once: a sign-out's own consequences, such as leaving the page, come first. */
  #reloadSoon(): void {
    this.#reload?.unsubscribe();
    this.#reload = after(0, () => {
      for (const usage of this.#usages.all.values()) {
        if (usage.resets < MOST_RESETS) this.#readIfStale(usage);
      }
    });
  }

  #dropExpired(): void {
    const unused = this.#usages.unusedSince(now() - this.#spec.keepFor);
    const expired = unused.filter((usage) => !this.#isBusy(usage));
    for (const usage of expired) this.#usages.forget(usage);
    if (expired.length) this.#host.drop(expired.map(({ key }) => key));
  }
}
