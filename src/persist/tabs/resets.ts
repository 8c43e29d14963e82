import { processWide } from '../../base/process-wide.js';
import {
  hasReset,
  isOlder,
  isResetSince,
  markOf,
  nextGeneration,
  without,
  type Leader,
  type Marker,
  type MarkerChange,
} from '../protocol/marker.js';
import { RecordDriver, type Surroundings } from '../protocol/record-driver.js';
import { RecordKeeper } from '../protocol/record-keeper.js';
import { ANY_RECORD } from './other-tabs.js';

interface Proposal {
  keys: readonly string[];
  readonly generation: number;
}

/** `latest` is the reset that this page has made since the last microtask. */
const proposals = /* @__PURE__ */ processWide<{ latest?: Proposal | undefined }>('proposals', {});

/** Carries this tab's resets to the marker, and the marker's generations to the records. */
export class Resets {
  /** Pending until the other tabs know of this tab's last reset. It gives what has failed. */
  told: Promise<(Error | undefined)[]> | undefined;
  /** The records that the last reset here has covered, though only other tabs use them. */
  foreign: RecordKeeper[] = [];
  /** The generation of the prefix that the runtime is in. The other build's `tieTo` may read it. */
  private generation = 0;
  /** The id of the marker that this tab knows. */
  #origin: string | undefined;

  constructor(
    private readonly around: Surroundings,
    private readonly records: readonly RecordKeeper[],
  ) {}

  /**
   * The runtime has been reset. If that follows another tab's reset, `followed` is its generation, or
   * 0 if only news has told of it. It then raises nothing that the other tab has raised.
   */
  reset(kept: readonly string[], followed?: number): void {
    const { marker, tabs } = this.around;
    const records = this.records.filter(({ driver }) => !kept.includes(driver.name));
    if (followed === undefined || (followed && !hasReset(marker.current, followed))) {
      const names = records.map(({ driver }) => driver.name);
      const keys = records.map(({ driver }) => driver.context.key);
      const generation = followed ?? propose(keys, marker.current.generation);
      const type = followed ? 'follow' : 'reset';
      marker.change({ type, id: `${generation}:${tabs.id}`, generation, names, kept });
      const told = (this.told = this.#tell());
      void told.then(() => this.told === told && (this.told = undefined));
    }
    const { current } = marker;
    this.generation = current.generation;
    for (const keeper of records) {
      keeper.driver.send({ type: 'reset', ...markOf(current, keeper.driver.name) });
      // The other tab may have kept this slice, or stored the next user's.
      if (followed !== undefined) void keeper.look('follow');
    }
  }

  /** Has any reset of the prefix cover this tab's records, but for the kept ones. */
  cover(kept: readonly string[]): void {
    const { marker, tabs } = this.around;
    const names = this.records.map(({ driver }) => driver.name);
    const { covered } = marker.current;
    if (names.every((name) => covered.includes(name) !== kept.includes(name))) return;
    void this.#amend({ id: tabs.id, names, kept });
  }

  /**
   * Has the resets of `leader`, another prefix on the same runtime, cover this prefix, and catches up
   * with one that it has missed. Otherwise a tab that wakes late would bring that reset here only
   * after the next user has stored something. With no `leader`, the prefix is on its own again.
   */
  tieTo(leader?: Resets, keptNow: readonly string[] = []): void {
    const { marker, tabs, options } = this.around;
    const before = marker.current.leader;
    let tie: Leader | null = null;
    let start: Partial<Marker> | undefined;
    if (leader && leader.around.options.prefix !== options.prefix) {
      const { prefix } = leader.around.options;
      const generation = leader.generation;
      const kept = without([...(before?.kept ?? []), ...keptNow], []);
      tie = { prefix, generation, kept };
      if (before?.prefix === prefix) {
        // It is this tab that is behind.
        if (isOlder(generation, before.generation)) return;
        if (isOlder(before.generation, generation) && !hasReset(marker.current, generation)) {
          this.reset(kept, generation);
          for (const { driver } of this.records) {
            if (!kept.includes(driver.name)) this.around.act('show', driver.name);
          }
        }
      } else if (generation) start = { passed: generation };
    }
    if (JSON.stringify(tie) === JSON.stringify(before ?? null)) return;
    void this.#amend({ id: `${tabs.id}:leader`, fields: { leader: tie, ...start } });
  }

  /** Whether the marker shows a reset that this tab didn't know of until this call. */
  isNew(): boolean {
    const known = this.generation;
    this.generation = this.around.marker.current.generation;
    return isResetSince(known, this.generation);
  }

  /**
   * Whether the marker and a record of this tab have gone together, as when the site's data is
   * cleared. That takes with it every trace of a sign-out that the tab may have slept through.
   */
  async wasCleared(kept: readonly string[]): Promise<boolean> {
    const { marker, storage } = this.around;
    const known = this.#origin;
    if (!marker.isShared || (known && known === marker.current.origin?.id)) return false;
    const drivers = this.records.map(({ driver }) => driver);
    const texts = await Promise.all(
      drivers.map(async ({ state, context }) => {
        try {
          return known ? await storage.read(context.key) : state.seen?.text;
        } catch {
          // A record that can't be read is no proof that the user is still the same.
          return undefined;
        }
      }),
    );
    if (!marker.current.origin) {
      const missing = drivers.filter((_, at) => texts[at] === null).map(({ name }) => name);
      const id = `${Math.random()}`;
      await this.#amend({ id, defaults: { origin: { id, missing } } });
    }
    // Several checks may be under way, and only the first to end decides.
    if (known !== this.#origin) return false;
    const { origin } = marker.current;
    this.#origin = origin?.id;
    return drivers.some(({ name, state: { seen, hasNote } }, at) => {
      // The next user may have stored a record of their own since.
      const isGone = !texts[at] || (texts[at] !== seen?.text && origin?.missing.includes(name));
      return known && isGone && (seen?.text !== null || hasNote) && !kept.includes(name);
    });
  }

  tellRecords(): void {
    for (const { driver } of [...this.records, ...this.foreign]) {
      driver.send({ type: 'marked', ...markOf(this.around.marker.current, driver.name) });
    }
  }

  /** Tries again to remove those of the `foreign` records that are still there. */
  sweepForeign(): Promise<(Error | undefined)[]> {
    const left = this.foreign.filter(({ driver }) => !driver.state.isSwept);
    return Promise.all(left.map((keeper) => keeper.take('discard', 'lock')));
  }

  #amend(change: Partial<MarkerChange> & { id: string }): unknown {
    const { marker } = this.around;
    marker.change({ type: 'cover', generation: 0, names: [], kept: [], ...change });
    return marker.read();
  }

  async #tell(): Promise<(Error | undefined)[]> {
    const { marker, tabs, check } = this.around;
    // Not at once, since this is called in the middle of a reduction.
    await Promise.resolve();
    await check();
    tabs.announce(ANY_RECORD);
    const { covered, unswept } = marker.current;
    const keepers = covered
      .filter((name) => unswept.includes(name) && !tabs.isStoredHere(name))
      .map(
        (name) =>
          this.foreign.find(({ driver }) => driver.name === name) ??
          new RecordKeeper(new RecordDriver(name, { version: Infinity }, this.around)),
      );
    this.foreign = [...new Set([...this.foreign, ...keepers])];
    return Promise.all(keepers.map((keeper) => keeper.take('discard', 'lock')));
  }
}

/**
 * The generation that a reset in this tab begins. One action may reset several persistences, of one
 * runtime or of a composite. They get the same, so that no tab takes that for several resets.
 */
function propose(keys: readonly string[], highest: number): number {
  let { latest } = proposals;
  if (!latest || keys.some((key) => latest?.keys.includes(key))) {
    latest = proposals.latest = { keys: [], generation: nextGeneration(highest, Math.random()) };
    void Promise.resolve().then(() => (proposals.latest = undefined));
  }
  latest.keys = [...latest.keys, ...keys];
  return latest.generation;
}
