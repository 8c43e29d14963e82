import type { Subscription } from 'rxjs';
import { after } from '../base/delay.js';
import { isPromiseLike, type SliceAccess, type State, type StateChange } from '../inner.js';
import { valueAt } from '../kernel/key.js';
import { OUTBOX, type QueueListener } from './outbox-seam.js';
import type { Awaitable, PersistenceOptions, SliceOptions } from './persist-types.js';
import { isResetSince, markOf } from './protocol/marker.js';
import { RecordDriver, type Surroundings } from './protocol/record-driver.js';
import { RecordKeeper } from './protocol/record-keeper.js';
import { hasWork } from './protocol/record-state.js';
import { resetElsewhere } from './reset-elsewhere.js';
import { RuntimeBinding } from './slice/runtime-binding.js';
import { MarkerStore } from './storage/marker-store.js';
import { RecordStorage } from './storage/record-storage.js';
import { earlierSaves, noteSave } from './tabs/earlier-saves.js';
import { OtherTabs, type News } from './tabs/other-tabs.js';
import { proposeGeneration } from './tabs/own-resets.js';
import { isPageHidden, watchPage } from './tabs/page.js';

const WRITE_DELAY_MS = 100;
const READ_TIMEOUT_MS = 10_000;
const ANY_RECORD: News = { key: null, removed: false };

type Outcomes = (Error | undefined)[];

/** All the records of one persistence, driven by the runtime, the clock, the page and other tabs. */
export class Saver {
  phase: 'opening' | 'open' | 'attached' | 'stopped' = 'opening';
  readonly #around: Surroundings;
  /** The records of the app's slices. */
  readonly #slices: readonly RecordKeeper[];
  /** Those, and an outbox's. */
  readonly #records: RecordKeeper[] = [];
  /** Records of other tabs that a reset here has covered. */
  readonly #covered = new Map<string, RecordKeeper>();
  readonly #followsReset: boolean;
  readonly #openOutbox: (() => QueueListener) | undefined;
  #outbox: QueueListener | undefined;
  #runtime: { access: SliceAccess; binding: RuntimeBinding; undo: (() => void)[] } | undefined;
  /** The generation of the prefix that the runtime is in. */
  #generation = 0;
  /** News waits for `attach`, since the runtime may have been preloaded with what it outdates. */
  readonly #earlyNews = new Map<string, News>();
  /** A page that has been away doesn't trust that it is alone, until it has checked. */
  #page: 'active' | 'away' | 'returning' = 'active';
  #frozen: { readonly over: Promise<void>; readonly end: () => void } | undefined;
  #stopWatchingPage: (() => void) | undefined;
  #timer: Subscription | undefined;
  #isSaveQueued = false;
  #isFollowing = false;
  #changes = 0;
  /** Ends when the marker and the other tabs have this tab's last reset. */
  #resetTold: Promise<Outcomes> | undefined;

  constructor(private readonly options: PersistenceOptions) {
    const { prefix, slices, sync = false, readTimeout = READ_TIMEOUT_MS } = options;
    const storage = new RecordStorage(options.storage, readTimeout);
    const names: string[] = [];
    const tabs = new OtherTabs({ prefix, slices: names, sync }, storage, (news) =>
      this.#hear(news),
    );
    this.#around = {
      options,
      readTimeout,
      storage,
      tabs,
      marker: new MarkerStore(prefix, storage, readTimeout),
      check: (atOnce) => this.#check(atOnce),
      act: (effect, name) => this.#act(effect, name),
      pause: () => this.#frozen?.over ?? tabs.greeted,
    };
    const addRecord = (name: string, sliceOptions: SliceOptions): RecordKeeper => {
      const keeper = new RecordKeeper(new RecordDriver(name, sliceOptions, this.#around));
      names.push(name);
      this.#records.push(keeper);
      return keeper;
    };
    this.#slices = Object.entries(slices).map(([name, each]) =>
      addRecord(name, each as SliceOptions),
    );
    this.#followsReset = options.followReset ?? options.outbox !== undefined;
    this.#openOutbox = valueAt(
      options.outbox,
      OUTBOX,
    )?.({
      options,
      slices: this.#slices,
      addRecord,
      changed: () => this.#changed(),
    });
  }

  /** The stored slices. */
  async open(): Promise<State> {
    const { storage, tabs, readTimeout } = this.#around;
    await storage.probe(`epic-runtime ${tabs.id}`);
    this.#stopWatchingPage = watchPage({
      visibilityChanged: () => (isPageHidden() ? this.#secure() : void this.#check()),
      left: (isFrozen) => this.#leave(isFrozen),
      returned: () => void this.#return(),
    });
    await tabs.join();
    await earlierSaves(storage, readTimeout);
    await this.#check();
    await Promise.all(this.#records.map((keeper) => keeper.take('open', 'read')));
    this.phase = 'open';
    this.#outbox = this.#openOutbox?.();
    const stored = this.#slices.map(
      ({ driver }) => [driver.name, driver.state.history.value] as const,
    );
    return Object.fromEntries(stored.filter(([, slice]) => slice !== undefined));
  }

  /** `wasReset` says that the runtime has been reset since the records were read. */
  attach(
    runtime: object,
    access: SliceAccess,
    preloaded: readonly string[],
    wasReset: boolean,
  ): void {
    this.phase = 'attached';
    const drivers = this.#slices.map(({ driver }) => driver);
    const binding = new RuntimeBinding(access, drivers);
    const undo = [
      access.watch((change) => this.#follow(change)),
      access.onDispose(() => void this.stop()),
    ];
    this.#runtime = { access, binding, undo };
    binding.inOneChange(() => {
      if (wasReset) this.#reset({}, access.kept(), false);
      for (const driver of drivers) binding.adopt(driver, preloaded.includes(driver.name));
      this.#learn();
      for (const news of this.#earlyNews.values()) this.#hear(news);
    });
    // What start-up has changed can't be applied again, so no other tab should come between.
    if (this.#hasWork()) this.#saveSoon();
    this.#modulesChanged();
    this.#outbox?.attach(runtime);
  }

  /** Stops watching the runtime, and saves what is left. */
  stop(): Promise<Outcomes> {
    const stopping = this.phase === 'stopped' ? undefined : this.#outbox;
    for (const undo of this.#runtime?.undo ?? []) undo();
    this.#runtime = undefined;

    const first = this.#saveNow();
    this.phase = 'stopped';
    const saved = stopping ? stopping.stop().then(() => this.#saveNow()) : first;
    const leave = (): void => {
      this.#stopWatchingPage?.();
      this.#around.tabs.leave();
    };
    // Until the last write is done, the page may still close on it.
    if (this.#outbox ?? this.#resetTold ?? this.#hasWork())
      void saved.then(() => this.#resetTold).then(leave);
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
    outcomes.push(...((await this.#resetTold) ?? []));
    await this.#around.marker.settled;
    for (const { driver } of this.#records) {
      outcomes.push(driver.loss);
      driver.loss = undefined;
    }
    return outcomes.filter((failure) => failure !== undefined);
  }

  #follow(change: StateChange): void {
    const count = (): number =>
      this.#slices.reduce((sum, { driver }) => sum + driver.state.history.last, 0);
    const before = count();
    if (change.cause === 'reset') {
      // A tab's own storage is one that the other tab's reset hasn't reached.
      const isReached = this.#isFollowing || !this.#around.storage.isPrivateToTab;
      this.#reset(change.state, change.kept, isReached && change.by === resetElsewhere().type);
    }
    this.#runtime?.binding.follow(change);
    if (change.cause === 'load') this.#modulesChanged();
    if (count() !== before) this.#changed();
  }

  /** The runtime has been reset. One that only follows another tab's reset raises no generation. */
  #reset(state: State, kept: readonly string[], isFollowed: boolean): void {
    const { marker, tabs } = this.#around;
    const records = this.#records.filter(
      ({ driver }) => !kept.includes(driver.name) || !this.#isSlice(driver.name),
    );
    const names = records.map(({ driver }) => driver.name);
    if (!isFollowed) {
      const generation = proposeGeneration(this.options.prefix, names, marker.current.generation);
      const others = kept.filter((name) => !names.includes(name));
      marker.change({
        type: 'reset',
        id: `${generation}:${tabs.id}`,
        generation,
        names,
        kept: others,
      });
      this.#resetTold = this.#tellOfReset();
    }
    const { current } = marker;
    this.#generation = current.generation;
    this.#isFollowing = false;
    for (const keeper of records) {
      const { name } = keeper.driver;
      const value = this.#isSlice(name) && Object.hasOwn(state, name) ? state[name] : undefined;
      keeper.driver.send({ type: 'reset', value, ...markOf(current, name) });
      if (isFollowed) void keeper.look('follow');
    }
    this.#outbox?.changed();
    this.#changes++;
    this.#saveSoon();
  }

  /** It also removes the covered records that only other tabs know. Those tabs finish that sweep. */
  async #tellOfReset(): Promise<Outcomes> {
    const { marker, tabs } = this.#around;
    await Promise.resolve();
    await this.#check();
    tabs.announce(ANY_RECORD);
    const { covered, unswept } = marker.current;
    const unknown = covered.filter((name) => unswept.includes(name) && !tabs.isStoredHere(name));
    return Promise.all(
      unknown.map((name) => {
        const keeper = new RecordKeeper(
          new RecordDriver(name, { version: Infinity }, this.#around),
        );
        this.#covered.set(name, keeper);
        return keeper.take('discard', 'lock');
      }),
    );
  }

  #modulesChanged(): void {
    const { marker, tabs } = this.#around;
    for (const keeper of this.#records) {
      const { state, notes } = keeper.driver;
      // A note's actions may have been waiting for the reducer.
      if (state.history.module && notes.list(tabs.id).length) void keeper.look('follow');
    }
    if (!this.#followsReset) return;
    const names = this.#records.map(({ driver }) => driver.name);
    const kept = names.filter(
      (name) => this.#isSlice(name) && this.#runtime?.access.kept().includes(name),
    );
    const { covered } = marker.current;
    if (names.every((name) => covered.includes(name) !== kept.includes(name))) return;
    marker.change({ type: 'cover', id: tabs.id, generation: 0, names, kept });
    void marker.read();
  }

  #check(atOnce = false): Awaitable<unknown> {
    const read = this.#around.marker.read(atOnce);
    return isPromiseLike(read) ? read.then(() => this.#learn()) : this.#learn();
  }

  /** Acts on what the marker says. */
  #learn(): void {
    if (this.phase === 'open') return;
    const { marker } = this.#around;
    const isReset = isResetSince(this.#generation, marker.current.generation);
    this.#generation = marker.current.generation;
    if (isReset) this.#act('followReset');
    const tell = (): void => {
      for (const { driver } of [...this.#records, ...this.#covered.values()]) {
        driver.send({ type: 'marked', ...markOf(marker.current, driver.name) });
      }
    };
    if (this.#runtime) this.#runtime.binding.inOneChange(tell);
    else tell();
    if (!isReset || this.phase !== 'attached') return;
    // The tab that has reset may be gone, so any tab finishes the sweep.
    if (this.#records.some(({ driver }) => !driver.state.isSwept)) this.#saveSoon();
    if (this.options.sync) for (const keeper of this.#records) void keeper.look('follow');
  }

  #act(effect: Parameters<Surroundings['act']>[0], name?: string): void {
    const keeper = this.#records.find(({ driver }) => driver.name === name);
    if (effect === 'saveLater') this.#saveLater();
    else if (effect === 'followReset') {
      if (!this.#followsReset) return;
      this.#isFollowing = true;
      this.#runtime?.access.reset(resetElsewhere());
    } else if (!keeper) return;
    else if (effect === 'lookAgain') void keeper.look('follow');
    else if (this.#slices.includes(keeper)) this.#runtime?.binding.show(keeper.driver);
    else this.#outbox?.changed();
  }

  #hear(news: News): void {
    const { key, removed, resetAt, notice = 0 } = news;
    const isNote = (owner: { isNoteKey(key: string): boolean }): boolean =>
      key !== null && !removed && owner.isNoteKey(key);
    if (resetAt ?? (key === null || isNote(this.#around.marker))) void this.#check();

    for (const keeper of this.#records) {
      const { driver } = keeper;
      const isOfRecord = key === null || key === driver.context.key;
      if (!isOfRecord && !isNote(driver.notes)) continue;
      driver.notices.withdraw(notice);
      if (this.phase === 'open') {
        this.#earlyNews.set([key, resetAt].join(), news);
        continue;
      }
      if (isOfRecord) driver.send({ type: 'heard', ...news });
      // A page that closed before it had heard of a reset may have left the last user's data.
      else driver.notes.removeOlder(driver.state.generation, false);
      if (this.phase === 'stopped') continue;
      if (this.phase === 'opening') this.#earlyNews.set(String(key), { key, removed: false });
      else if (this.options.sync === true || !this.#slices.includes(keeper))
        void keeper.look('follow');
      else if (driver.state.history.saves.length) void keeper.look('verify');
    }
  }

  #changed(): void {
    this.#changes++;
    // A hidden page may be gone before any timer fires.
    if (this.#page === 'away' || isPageHidden()) this.#saveSoon();
    else this.#saveLater();
  }

  #saveLater(): void {
    const { writeDelay = WRITE_DELAY_MS } = this.options;
    if (this.phase !== 'attached' || writeDelay === Infinity) return;
    this.#timer ??= after(writeDelay, () => void this.#saveAll(false));
  }

  #saveSoon(): void {
    if (this.#isSaveQueued) return;
    this.#isSaveQueued = true;
    void Promise.resolve().then(() => {
      this.#isSaveQueued = false;
      if (this.#page === 'away') this.#secure();
      else void this.#saveNow();
    });
  }

  #saveNow(): Promise<Outcomes> {
    const { storage, tabs } = this.#around;
    // A tab that is alone has no one to take turns with, and a synchronous write is safer.
    const atOnce = storage.isSynchronous && !tabs.exist && this.#page !== 'returning';
    const saved = this.#saveAll(atOnce);
    if (storage.isSynchronous && !atOnce) noteSave(storage, saved);
    return saved;
  }

  /** Never rejects: each failure has been reported, and is among the results. */
  #saveAll(atOnce: boolean): Promise<Outcomes> {
    this.#timer?.unsubscribe();
    this.#timer = undefined;
    const records = this.phase === 'open' || this.phase === 'opening' ? [] : this.#records;
    return Promise.all(records.map((keeper) => keeper.take('save', atOnce ? 'atOnce' : 'lock')));
  }

  /** Makes the unsaved changes safe before it returns, since the page may not live to do more. */
  #secure(): void {
    const { storage, tabs } = this.#around;
    void this.#check(true);
    void this.#saveNow();
    for (const keeper of this.#records) {
      if (!keeper.driver.leaveNote() && storage.isSynchronous && tabs.exist) {
        void keeper.take('save', 'atOnce');
      }
    }
  }

  /** A frozen page runs no code, so it must hold no lock, and ask for none. */
  #leave(isFrozen: boolean): void {
    if (isFrozen && !this.#frozen) {
      let end!: () => void;
      this.#frozen = { over: new Promise((resolve) => (end = resolve)), end };
      for (const { turns, driver } of [...this.#records, ...this.#covered.values()]) {
        turns.giveUp();
        driver.notices.withdraw(Infinity);
      }
    }
    this.#secure();
    this.#page = 'away';
    this.#around.tabs.leave();
  }

  async #return(): Promise<void> {
    if (this.#page !== 'away') return;
    const frozen = this.#frozen;
    this.#page = 'returning';
    this.#frozen = undefined;
    await Promise.all([this.#around.tabs.join(), this.#check()]);
    if ((this.#page as string) === 'returning') this.#page = 'active';
    frozen?.end();
    this.#hear(ANY_RECORD);
  }

  #isSlice(name: string): boolean {
    return Object.hasOwn(this.options.slices, name);
  }

  #hasWork(): boolean {
    return this.#records.some(({ driver }) => hasWork(driver.state));
  }
}
