// A waiting write freezes nothing. This judges what one tab shows of one list, by what the server has
// had. The list's patch is a blind append, so a write that is both in the data and on top shows twice.
import assert from 'node:assert/strict';
import type { Tab } from '../../../persist/simulation/browser';
import {
  isUnanswered,
  LONGEST_READ_MS,
  type List,
  type Note,
  type Server,
  type Try,
} from './server';
import { STUCK_TRIES } from './try-rules';

export interface Sleep {
  readonly tab: Tab;
  readonly from: number;
  to: number;
}

export class ListRules {
  #shown: readonly string[] | undefined;
  /** The items of other users of which the tab has been told, and when. */
  readonly #news = new Map<string, number>();
  /** The writes that the tab has been given in an answer before it can have heard of their tries. */
  readonly #overtaken = new Set<Note>();
  /** The first data that the tab had. No write could hold the list before. */
  #first: { readonly items: readonly string[]; readonly at: number } | undefined;
  readonly #openedAt: number;
  /** When its runtime had started. The storage may keep it waiting. */
  #readyAt: number | undefined;
  /** The longest that a tab takes to hear of a change in the queue. */
  readonly #lag: number;

  constructor(
    readonly tab: Tab,
    readonly list: List,
    readonly server: Server,
    readonly sleeps: readonly Sleep[],
    readonly isStored: boolean,
  ) {
    const { now, settings } = server.browser;
    this.#openedAt = now;
    this.#lag = settings.staleness + 12 * settings.latency + 20;
  }

  get #now(): number {
    return this.server.browser.now;
  }

  get #notes(): Note[] {
    return [...this.server.notes.values()].filter(({ list }) => list === this.list);
  }

  told(item: string): void {
    if (!this.#shown?.includes(item)) this.#news.set(item, this.#now);
  }

  /** The tab gets the server's items, in an answer or a `put`. */
  given(items: readonly string[]): void {
    for (const note of this.#notes) {
      const isUnheard = note.tries.some(
        ({ tab, beganAt }) => tab !== this.tab && this.#now < this.#heardBy(beganAt),
      );
      if (isUnheard && items.includes(note.text)) this.#overtaken.add(note);
    }
  }

  /** Called at each change of the state, so a write that is gone for one step is noticed. */
  shows(items: readonly string[] | undefined): void {
    const before = this.#shown;
    this.#readyAt ??= this.#now;
    if (items === before) return;
    this.#shown = items;
    if (items) this.#first ??= { items, at: this.#now };
    for (const note of this.#notes) {
      const times = timesIn(items, note);
      assert.ok(times < 2 || this.#mayShowTwice(note), `${note.text} shows twice`);
      assert.ok(times || !timesIn(before, note) || this.#mayVanish(note), `${note.text} vanishes`);
    }
  }

  /** Called between tasks, with the writes that the tab shows in its outbox. */
  check(queued: readonly unknown[]): void {
    const shown = this.#shown ?? [];
    // The read in flight may have to end before the next can begin.
    const since = this.#now - 2 * LONGEST_READ_MS - 2 * this.#lag - 200;
    for (const note of this.#notes) {
      const isDropped = note.ending && note.ending.kind !== 'success';
      if (isDropped && !queued.includes(note.text) && shown.includes(`${note.text}?`))
        assert.ok(
          this.#mayHaveMissedDrop(note, since),
          `${note.text} stays, though it was dropped`,
        );
    }
    if (!this.isFreeBetween(since, this.#now)) return;
    for (const [item, at] of this.#news)
      assert.ok(at > since || shown.includes(item), `${this.list} is frozen without ${item}`);
    for (const note of this.#notes) {
      const isWaiting = queued.includes(note.text) && (note.storedAt ?? Infinity) < since;
      assert.ok(!isWaiting || timesIn(shown, note), `${note.text} waits, and doesn't show`);
    }
  }

  /** Calls `then` later, if no write can have held the list at this moment. */
  ifFreeNow(then: () => void): void {
    const at = this.#now;
    const margin = 2 * this.#lag + 200;
    // Until a new write is stored, its tab may take it for the head of the queue.
    if (this.#notes.some(({ storedAt = at, ending }) => !ending && storedAt > at - margin)) return;
    this.server.browser.after(margin, this.tab, () => {
      if (this.isFreeBetween(at - margin, at + margin)) then();
    });
  }

  /** Whether the tabs were awake and online all that time, and no write had reason to hold the list. */
  isFreeBetween(from: number, to: number): boolean {
    return (
      from > Math.max(this.#readyAt ?? Infinity, this.server.onlineAt) &&
      !this.sleeps.some((sleep) => sleep.from < to && sleep.to > from) &&
      !this.#notes.some((note) => mayHold(note, from, to))
    );
  }

  /** By when the tab has heard of what another tab did at this time. */
  #heardBy(at: number): number {
    let heardBy = at + this.#lag;
    for (const { tab, from, to } of this.sleeps)
      if (tab === this.tab && from < heardBy && to > at) heardBy = to + this.#lag;
    return heardBy;
  }

  #mayShowTwice(note: Note): boolean {
    const { tries, text, ending } = note;
    const { items, at } = this.#first!;
    const isUnheld = items.includes(text) || failedTries(note) >= STUCK_TRIES;
    if (isUnheld && tries.some(isUnanswered)) return true;
    if (tries.some(({ answer }) => answer?.kind === 'errorAfterSaving')) return true;
    // A page that opens as a write ends may find it both in the stored list and in the queue.
    const isBetweenSaves =
      this.isStored && ending && ending.at <= at && ending.at > this.#openedAt - this.#lag;
    return isBetweenSaves || this.#overtaken.has(note);
  }

  #mayVanish(note: Note): boolean {
    const { ending, withdrawnAt, fate, tries, storedAt, author } = note;
    if (withdrawnAt || (!storedAt && author.state === 'gone')) return true;
    if (!ending) return false;
    if (ending.kind !== 'success' || fate !== 'saved') return true;
    // A tab that has missed both the try and the ending takes the patch back if its next read fails.
    return ending.tab !== this.tab && this.#heardBy(tries.at(-1)!.beganAt) > ending.at;
  }

  /** A tab that has missed the ending keeps the patch of a write that it last saw being sent. */
  #mayHaveMissedDrop({ ending, tries }: Note, since: number): boolean {
    const { tab, at } = ending!;
    if (tab === this.tab) return false;
    // It has opened with a record that was saved before the ending.
    if (at < this.#readyAt!) return true;
    const sleep = this.sleeps.find(
      (each) => each.tab === this.tab && each.from < at + this.#lag && each.to > at - this.#lag,
    );
    // A dropped write stays in the record for 100 ms.
    if (!sleep && this.#lag < 100 && tab.state !== 'gone') return false;
    // Any other stays until the read that follows has ended.
    if (this.#heardBy(at) > since || !this.isFreeBetween(since, this.#now)) return true;
    const lastHeard = Math.min(at, sleep?.from ?? at);
    const last = tries.filter(({ beganAt }) => beganAt < lastHeard + this.#lag).at(-1);
    return !last || last.tab.state === 'gone' || (last.endedAt ?? at) > lastHeard - 2 * this.#lag;
  }
}

function timesIn(items: readonly string[] | undefined, { text }: Note): number {
  return items?.filter((item) => item === text || item === `${text}?`).length ?? 0;
}

function failedTries({ tries }: Note): number {
  return Math.max(0, ...tries.map(({ failedBefore, answer }) => failedBefore + (answer ? 1 : 0)));
}

/** A try holds while it runs. After one with no answer, the write holds up to its fifth failed try. */
function mayHold({ tries, ending, author }: Note, from: number, to: number): boolean {
  if (ending && ending.at < from) return false;
  // A tab that resumes a write can't always tell whether the last one was in the middle of a try.
  const mayBeLost = (each: Try) => isUnanswered(each) || each.tab !== author;
  return tries.some((each, at) => {
    const next = tries[at + 1];
    const isCounted = each.answer && (next ? next.failedBefore > each.failedBefore : true);
    const isInDoubt = each.failedBefore + 1 < STUCK_TRIES && tries.slice(0, at + 1).some(mayBeLost);
    const until = isCounted && !isInDoubt ? each.endedAt! : (next?.beganAt ?? Infinity);
    return each.beganAt < to && until > from;
  });
}
