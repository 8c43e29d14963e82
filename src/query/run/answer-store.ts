import { asyncScheduler } from 'rxjs';
import { answerDoorOf, type AnswerDoor, type StoredAnswer } from '../../inner.js';
import type { QueryAction } from '../query-spec.js';
import { findItem, forEachChange } from '../slice/hash-tree.js';
import { baseOf } from '../slice/patches.js';
import type { Slice } from '../slice/query-slice.js';
import { onPageLeave } from './page-events.js';
import type { QueryRun } from './query-run.js';
import type { ReadScheduler } from './read-scheduler.js';

const WEEK_MS = 7 * 24 * 3_600_000;
/**
 * Added to an answer's time to date a local change: after that answer, and before any later one.
 */
const A_MOMENT_MS = 2 ** -10;

/** What this tab knows of the times of one stored entry. */
interface Times {
  /**
   * The time of the data that this tab has got itself. `null` means that the data mustn't be
   * stored.
   */
  own?: number | null | undefined;
  /** The time of the last answer that came from the stored record. */
  offered?: number | undefined;
  watchedAt?: number;
}

/** Gives a query's answers to the persistence that stores the query, if there is any. */
export class AnswerStore {
  readonly #run: QueryRun;
  readonly #scheduler: ReadScheduler;
  readonly #door: AnswerDoor;
  readonly #times = new Map<string, Times>();
  #stopHearingPage: (() => void) | undefined;

  constructor(run: QueryRun, scheduler: ReadScheduler) {
    this.#run = run;
    this.#scheduler = scheduler;
    const door = (this.#door = answerDoorOf(run.kernel, run.spec.name));
    door.query = this;
    run.output.add(() => {
      door.query = undefined;
      this.#stopHearingPage?.();
    });
  }

  /**
   * Brings the entries and the stored record together. Called when the epic starts or a record
   * comes.
   */
  connect(): void {
    const { record } = this.#door;
    if (!record) return;
    const scheduler = this.#scheduler;
    const { keepFor = WEEK_MS } = this.#run.spec;
    const now = asyncScheduler.now();
    // A closing page unwatches nothing, and its watches may have begun a week ago. So the time of
    // each watch is renewed as the page leaves.
    this.#stopHearingPage ??= onPageLeave(() => {
      for (const key of this.#times.keys()) if (scheduler.isWatched(key)) this.watched(key);
    });
    scheduler.keepAllFor(keepFor);
    this.#times.clear();
    for (const [key, { cycle }] of scheduler.entries)
      if (cycle.answeredAt !== undefined) this.answered(key);

    const expired: string[] = [];
    const touched: StoredAnswer[] = [];
    for (const answer of record.answers()) {
      const { key, watchedAt = Infinity } = answer;
      if (this.#times.has(key)) continue;
      if (now - watchedAt >= Math.max(WEEK_MS, keepFor) && !scheduler.isInUse(key))
        expired.push(key);
      else {
        // The entry counts as watched now if it is in use, if it was stored without `watchedAt`, or
        // if the clock was set back.
        if (watchedAt > now || scheduler.isInUse(key))
          touched.push({ ...answer, at: answer.at ?? 0, watchedAt: now });
        if (this.#run.rowOf(key)?.hasData) this.#timesOf(key).offered = answer.at ?? 0;
        // A stored entry expires by its `watchedAt`, so `keepFor` starts only at the entry's next
        // use.
        scheduler.keepUntilUsed(key);
      }
    }
    // A closed page's note or another tab may yet report a later watch. The record keeps an entry
    // that was watched after this time.
    const watchedAt = now - Math.max(WEEK_MS, keepFor);
    record.change({ answers: touched, gone: expired.map((key) => ({ key, watchedAt })) });
    if (expired.length)
      this.#run.defer(() => scheduler.drop(expired.filter((key) => !scheduler.isInUse(key))));
  }

  isNews({ key, at, entry }: StoredAnswer): boolean {
    const scheduler = this.#scheduler;
    const times = this.#timesOf(key);
    const row = this.#run.rowOf(key);
    const [read] = scheduler.cycleOf(key).reads;
    // A list that has been scrolled here mustn't lose its rows to another tab's first page.
    const isScrolled = this.#run.spec.idOf && times.own && scheduler.isWatched(key);
    if (isScrolled && row && rowsIn(entry.data) < rowsIn(baseOf(row))) return false;
    if (at !== undefined) {
      const isLaterThanRead = read && at > read.askedAt && at <= asyncScheduler.now();
      if (at <= Math.max(times.own ?? -1, times.offered ?? -1)) return false;
      if (read && row?.hasData && !isLaterThanRead) return false;
      if (isLaterThanRead && !row?.patched) scheduler.tell(key, 'superseded');
    }
    times.offered = at ?? 0;
    return true;
  }

  /** Stores what an action that brings no answer has done to the server's data. */
  afterAction(old: Slice, { type }: QueryAction): void {
    const { record } = this.#door;
    if (!record) return;
    forEachChange(old.rows, this.#run.slice.rows, (key) => {
      const [before, row] = [findItem(old.rows, key), this.#run.rowOf(key)];
      if (!row?.hasData) {
        this.#times.delete(key);
      } else if (before && !Object.is(baseOf(before), baseOf(row)) && this.#timeOf(key) !== null) {
        // Another tab's answer may lack this tab's write, so a write is dated now. Every tab hears
        // events itself, so an event's change is dated just after the data that it changed.
        const isWrite = this.#run.spec.writeRules.some(
          ({ request }) => type === `${request}/success`,
        );
        this.#stamp(key, isWrite ? asyncScheduler.now() : 0);
      }
    });
  }

  /**
   * The app has removed one entry or, with no key, all stored entries, even those of other tabs.
   */
  removed(key: string | undefined): void {
    const { record } = this.#door;
    record?.change({
      gone: key === undefined ? record.answers().map(({ key }) => ({ key })) : [{ key }],
    });
  }

  /** An entry has got or lost a watcher, or still has one as the page leaves. */
  watched(key: string): void {
    if (!this.#door.record) return;
    this.#timesOf(key).watchedAt = asyncScheduler.now();
    this.#save(key);
  }

  /** A row has changed with no action, so the row's data didn't come from this tab's own read. */
  replaced(key: string): void {
    if (!this.#run.rowOf(key)) this.#times.delete(key);
    else if (this.#times.has(key)) this.#timesOf(key).own = undefined;
  }

  /**
   * These entries have expired in this tab. The record keeps those that another tab has watched
   * since.
   */
  dropped(keys: readonly string[]): void {
    const gone = keys.map((key) => ({ key, watchedAt: this.#times.get(key)?.watchedAt ?? -1 }));
    for (const key of keys) this.#times.delete(key);
    this.#door.record?.change({ gone });
  }

  /** An answer or a `put` has landed in an entry. */
  answered(key: string): void {
    if (!this.#door.record) return;
    const { answeredAt = 0 } = this.#scheduler.cycleOf(key);
    const times = this.#timesOf(key);
    times.watchedAt = asyncScheduler.now();
    if (answeredAt === null) times.own = null;
    else this.#stamp(key, answeredAt);
  }

  /**
   * Dates and saves an entry's new data: later than the old data, even if the clock was set back.
   */
  #stamp(key: string, time: number): void {
    this.#timesOf(key).own = Math.max(time, (this.#timeOf(key) ?? 0) + A_MOMENT_MS);
    this.#save(key);
  }

  #save(key: string): void {
    const [row, at] = [this.#run.rowOf(key), this.#timeOf(key)];
    if (!row?.hasData || at === null) return;
    const { watchedAt } = this.#timesOf(key);
    this.#door.record?.change({
      answers: [{ key, hasData: true, entry: { data: baseOf(row) }, at, watchedAt }],
    });
  }

  #timeOf(key: string): number | null {
    const { offered = 0, own = offered } = this.#times.get(key) ?? {};
    return own;
  }

  #timesOf(key: string): Times {
    if (!this.#times.has(key)) this.#times.set(key, {});
    return this.#times.get(key) as Times;
  }
}

function rowsIn(list: unknown): number {
  return (list as { items?: unknown[] } | undefined)?.items?.length ?? 0;
}
