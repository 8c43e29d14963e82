import type { SliceAccess, State, StateChange } from '../inner.js';
import { after } from './delay.js';
import { earlierSaves, noteSave } from './tabs/earlier-saves.js';
import { OtherTabs, type News } from './tabs/other-tabs.js';
import { isPageHidden, watchPage } from './tabs/page-events.js';
import type { PersistenceOptions, SliceOptions } from './persist-types.js';
import { RecordKeeper } from './storage/record-keeper.js';
import { createRecordParts } from './format/record-parts.js';
import { RecordStorage } from './storage/record-storage.js';
import type { TrackedSlice } from './slice/tracked-slice.js';

const WRITE_DELAY_MS = 100;
const READ_TIMEOUT_MS = 10_000;

interface Entry {
  readonly name: string;
  readonly slice: TrackedSlice;
  readonly keeper: RecordKeeper;
}

/** All the records of one persistence, driven by the runtime, the clock, the page and other tabs. */
export class Saver {
  readonly #entries: readonly Entry[];
  readonly #storage: RecordStorage;
  readonly #tabs: OtherTabs;
  readonly #writeDelay: number;
  readonly #readTimeout: number;
  readonly #stopWatchingPage: () => void;
  #stopWatchingRuntime: (() => void) | undefined;
  #cancelTimer: (() => void) | undefined;
  #phase: 'open' | 'attached' | 'stopped' = 'open';
  #isPageLeaving = false;
  #isSaveQueued = false;
  #changes = 0;

  constructor(options: PersistenceOptions) {
    const { prefix, sync = false, readTimeout = READ_TIMEOUT_MS } = options;
    const storage = (this.#storage = new RecordStorage(options.storage, readTimeout));
    const app = { prefix, slices: Object.keys(options.slices), sync };
    const tabs = (this.#tabs = new OtherTabs(app, storage, (news) => this.#hear(news)));
    this.#writeDelay = options.writeDelay ?? WRITE_DELAY_MS;
    this.#readTimeout = readTimeout;
    this.#entries = Object.entries(options.slices).map(([name, sliceOptions]) => {
      const shared = { options, readTimeout, storage, tabs };
      const parts = createRecordParts(name, sliceOptions as SliceOptions, shared);
      return { name, slice: parts.slice, keeper: new RecordKeeper(parts, () => this.#saveLater()) };
    });
    this.#stopWatchingPage = watchPage({
      hidden: () => this.#secure(),
      left: () => {
        this.#isPageLeaving = true;
        this.#secure();
        tabs.leave();
      },
      returned: () => {
        this.#isPageLeaving = false;
        void tabs.join().then(() => this.#hear({ key: null, removed: false }));
      },
    });
  }

  get canAttach(): boolean {
    return this.#phase === 'open';
  }

  /** The stored slices. */
  async open(): Promise<State> {
    await this.#tabs.join();
    const earlier = earlierSaves(this.#storage, this.#readTimeout);
    if (earlier) await earlier;
    const read = await Promise.all(
      this.#entries.map(async ({ name, keeper }) => [name, await keeper.open()] as const),
    );
    return Object.fromEntries(read.filter(([, slice]) => slice !== undefined));
  }

  attach(access: SliceAccess, state: State): void {
    this.#phase = 'attached';
    for (const { slice } of this.#entries) slice.attach(access, state);
    const undo = [
      access.watch((change) => this.#follow(change)),
      access.onDispose(() => void this.stop()),
    ];
    this.#stopWatchingRuntime = () => {
      for (const each of undo) each();
    };
    for (const { slice } of this.#entries) slice.showIn(state);
    // What start-up has changed can't be applied again, so no other tab should come between.
    if (this.#hasWork()) this.#saveSoon();
    this.#lookIntoNews(true);
  }

  /** Stops watching the runtime, and saves what is left. */
  stop(): Promise<(Error | undefined)[]> {
    this.#phase = 'stopped';
    this.#stopWatchingRuntime?.();
    this.#stopWatchingRuntime = undefined;
    for (const { slice } of this.#entries) slice.detach();

    const leave = (): void => {
      this.#stopWatchingPage();
      this.#tabs.leave();
    };
    const saved = this.#saveNow();
    // Until the last write is done, the page may still close on it.
    if (this.#hasWork()) void saved.then(leave);
    else leave();
    return saved;
  }

  /** Saves now. Resolves with the reasons why any change isn't stored. */
  async flush(andStop: boolean): Promise<Error[]> {
    const first = andStop ? this.stop() : this.#saveNow();
    const known = this.#changes;
    // Called from a subscriber, it comes before actions that are already in the runtime's queue.
    await Promise.resolve();
    const outcomes = await (this.#changes === known ? first : this.#saveNow());
    const losses = this.#entries.map(({ keeper }) => keeper.takeLoss());
    return [...outcomes, ...losses].filter((failure) => failure !== undefined);
  }

  #follow(change: StateChange): void {
    let changed = false;
    for (const { slice } of this.#entries) {
      const { last } = slice.log;
      slice.follow(change);
      changed ||= slice.log.last !== last;
    }
    if (change.cause === 'load') this.#lookIntoNews(true);
    if (!changed) return;
    this.#changes++;
    // A hidden page may be gone before any timer fires, and a sign-out shouldn't linger.
    if (change.cause === 'reset' || this.#isPageLeaving || isPageHidden()) this.#saveSoon();
    else this.#saveLater();
  }

  #saveLater(): void {
    if (this.#phase !== 'attached') return;
    this.#cancelTimer ??= after(this.#writeDelay, () => void this.#saveAll(false));
  }

  #saveSoon(): void {
    if (this.#isSaveQueued) return;
    this.#isSaveQueued = true;
    void Promise.resolve().then(() => {
      this.#isSaveQueued = false;
      if (this.#isPageLeaving) this.#secure();
      else void this.#saveNow();
    });
  }

  #saveNow(): Promise<(Error | undefined)[]> {
    const atOnce = this.#canSkipLock();
    const saved = this.#saveAll(atOnce);
    if (this.#storage.isSynchronous && !atOnce) noteSave(this.#storage, saved);
    return saved;
  }

  /** Never rejects: each failure has been reported, and is among the results. */
  #saveAll(atOnce: boolean): Promise<(Error | undefined)[]> {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
    return Promise.all(this.#entries.map(({ keeper }) => keeper.save(atOnce)));
  }

  /** Makes the unsaved changes safe before it returns, since the page may not live to do more. */
  #secure(): void {
    void this.#saveNow();
    for (const { keeper } of this.#entries) {
      if (!keeper.leaveNote() && this.#storage.isSynchronous && this.#tabs.exist) {
        void keeper.save(true);
      }
    }
  }

  /** A tab that is alone has no one to take turns with, and a synchronous write is safer. */
  #canSkipLock(): boolean {
    return this.#storage.isSynchronous && !this.#tabs.exist;
  }

  #hear(news: News): void {
    for (const { keeper } of this.#entries) keeper.hear(news);
    this.#lookIntoNews(false);
  }

  #lookIntoNews(modulesChanged: boolean): void {
    // Not at once, since this may be called in the middle of a reduction or of a neighbour's turn.
    void Promise.resolve().then(() => {
      if (this.#phase !== 'attached') return;
      for (const { keeper } of this.#entries) void keeper.lookIntoNews(modulesChanged);
    });
  }

  #hasWork(): boolean {
    return this.#entries.some(({ keeper }) => keeper.hasWork);
  }
}
