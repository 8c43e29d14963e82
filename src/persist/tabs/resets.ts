import { processWide } from '../../base/process-wide.js';
import { hasReset, isResetSince, markOf, nextGeneration } from '../protocol/marker.js';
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
  /**
   * Pending until the other tabs know of this tab's last reset. Resolves with the failures to
   * remove the `foreign` records.
   */
  told: Promise<(Error | undefined)[]> | undefined;
  /** Records that only other tabs use, and that a reset in this tab has to remove too. */
  foreign: RecordKeeper[] = [];
  /** The generation of the prefix that the runtime is in. Only this object changes it. */
  generation = 0;

  constructor(
    readonly around: Surroundings,
    private readonly records: readonly RecordKeeper[],
  ) {}

  /**
   * Empties every record that isn't `kept`, and notes the reset in the marker.
   *
   * `followed` is given if the reset began in another tab. It is the generation of that reset, or 0
   * if the marker doesn't have the reset, as when only news has told of it. Following doesn't raise
   * a generation that the other tab has raised already.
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

  /**
   * Follows a reset that the runtime itself doesn't go through. The runtime still has the old slices
   * then, so each record's slice is put into it, except for those named in `notShown`.
   */
  resetAndShow(kept: readonly string[], followed: number, notShown: readonly string[]): void {
    this.reset(kept, followed);
    for (const { driver } of this.records) {
      if (!notShown.includes(driver.name)) this.around.act('show', driver.name);
    }
  }

  /**
   * Lists this tab's records in the marker, except for the `kept` ones, so that a reset in any tab
   * of the prefix covers them.
   */
  cover(kept: readonly string[]): void {
    const { marker, tabs } = this.around;
    const names = this.records.map(({ driver }) => driver.name);
    const { covered } = marker.current;
    if (names.every((name) => covered.includes(name) !== kept.includes(name))) return;
    void marker.amend({ id: tabs.id, names, kept });
  }

  /** Whether the marker shows a reset that this tab didn't know of until this call. */
  isNew(): boolean {
    const known = this.generation;
    this.generation = this.around.marker.current.generation;
    return isResetSince(known, this.generation);
  }

  /** Tells each record its generation in the marker, and whether a sweep is due. */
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

  /** Stores the reset in the marker, announces it, and removes the `foreign` records. */
  async #tell(): Promise<(Error | undefined)[]> {
    const { marker, tabs, check } = this.around;
    // This is called in the middle of a reduction, which has to end first.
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
 * runtime or of a composite. All of them get the same generation, so that no other tab takes the
 * one action for several resets.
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
