import { laneKey, type Entry } from './entry.js';

export const MOST_MARBLES = 500;
export const MOST_ENTRIES = 5000;
/** So many entries of one type, each this soon after the last, are a burst. */
const BURST = { from: 5, gapMs: 500 };
/** The newest entries wait for their marble, since other stores may have more to tell of them. */
const MOST_UNPLACED = 200;

/** So many of the newest entries keep the values that they changed. Older states are let go. */
const MOST_WITH_VALUES = 100;

/** One entry, or a burst of entries of one type. */
export interface Marble {
  /** Never empty. A long burst has lost some from its middle. */
  readonly entries: [Entry, ...Entry[]];
  /** How many it has ever had. */
  count: number;
}

/** Entries of one type that have come in quick succession. */
interface Streak {
  lastTime: number;
  length: number;
}

interface StreakMarble extends Marble {
  readonly streak: Streak;
}

/** The recent entries as marbles, with a bound on both. A burst gives way before other marbles do. */
export class History {
  /** Whether a burst has lost entries. */
  thinned = false;
  readonly #marbles: StreakMarble[] = [];
  readonly #unplaced: Entry[] = [];
  readonly #withValues: Entry[] = [];
  readonly #byId = new Map<number, Entry>();
  readonly #marbleOf = new Map<number, Marble>();
  readonly #streaks = new Map<string, Streak>();

  get marbles(): readonly Marble[] {
    this.#placeAllBut(0);
    return this.#marbles;
  }

  /** In the order in which they came. */
  get entries(): Entry[] {
    return [...this.#byId.values()];
  }

  entry(id: number | undefined): Entry | undefined {
    return id === undefined ? undefined : this.#byId.get(id);
  }

  marbleOf(id: number | undefined): Marble | undefined {
    this.#placeAllBut(0);
    return id === undefined ? undefined : this.#marbleOf.get(id);
  }

  add(entry: Entry): void {
    this.#byId.set(entry.id, entry);
    if (this.#withValues.push(entry) > MOST_WITH_VALUES) this.#withValues.shift()?.forgetValues();
    if (this.#unplaced.push(entry) > MOST_UNPLACED) this.#placeAllBut(MOST_UNPLACED / 2);
  }

  #placeAllBut(count: number): void {
    if (this.#unplaced.length <= count) return;
    for (const entry of this.#unplaced.splice(0, this.#unplaced.length - count)) this.#place(entry);
    this.#trim();
  }

  #place(entry: Entry): void {
    const streak = this.#streakOf(entry);
    const marble: StreakMarble = { entries: [entry], count: 1, streak };
    this.#marbles.push(marble);
    this.#marbleOf.set(entry.id, marble);
    if (streak.length >= BURST.from) this.#foldLatest(streak.length === BURST.from);
  }

  #streakOf({ label, lane, time }: Entry): Streak {
    const key = laneKey(lane) + label;
    const known = this.#streaks.get(key);
    // A clock that is set back ends a burst, as a pause does.
    const streak =
      known && Math.abs(time - known.lastTime) <= BURST.gapMs ? known : { lastTime: 0, length: 0 };
    streak.lastTime = time;
    streak.length++;
    // Set anew, so that the map stays ordered by last use.
    this.#streaks.delete(key);
    this.#streaks.set(key, streak);
    return streak;
  }

  /**
   * Folds the latest marble into the one before it of its burst, or with `all`, each of the latest.
   * Bursts fold past each other, but never past a single action, whose place in the order is kept.
   */
  #foldLatest(all: boolean): void {
    const marbles = this.#marbles;
    const later = new Map<Streak, StreakMarble>();
    for (let at = marbles.length - 1; at >= 0; at--) {
      const marble = marbles[at] as StreakMarble;
      if (marble.streak.length < BURST.from) return;
      const next = later.get(marble.streak);
      later.set(marble.streak, marble);
      if (!next) continue;
      marbles.splice(marbles.lastIndexOf(next), 1);
      marble.entries.push(...next.entries);
      marble.count += next.count;
      for (const { id } of next.entries) this.#marbleOf.set(id, marble);
      if (!all) return;
    }
  }

  #trim(): void {
    const excess = Math.max(0, this.#marbles.length - MOST_MARBLES);
    for (const { entries } of this.#marbles.splice(0, excess)) this.#forget(entries);
    for (const key of this.#streaks.keys()) {
      if (this.#streaks.size <= MOST_MARBLES) break;
      this.#streaks.delete(key);
    }
    while (this.#byId.size > MOST_ENTRIES) {
      const { entries } = this.#marbles.reduce((a, b) =>
        b.entries.length > a.entries.length ? b : a,
      );
      const older = entries.splice(1, entries.length >> 1);
      // A failure is what someone will look for, so a burst keeps the first that it would lose.
      const failed = older.length > 1 ? older.find(({ failures }) => failures.length) : undefined;
      if (failed) entries.splice(1, 0, failed);
      this.#forget(older.filter((entry) => entry !== failed));
      this.thinned = true;
    }
  }

  #forget(entries: readonly Entry[]): void {
    for (const { id } of entries) {
      this.#byId.delete(id);
      this.#marbleOf.delete(id);
    }
  }
}
