import {
  isPromiseLike,
  KERNEL,
  valueAt,
  type Kernel,
  type SliceAccess,
  type State,
  type StateChange,
} from '../inner.js';
import { processWide } from '../base/process-wide.js';
import { roomMakerFor } from './make-room.js';
import { OUTBOX, type QueueListener } from './outbox-seam.js';
import type { Awaitable, PersistenceOptions, SliceOptions } from './persist-types.js';
import { RecordDriver, type Surroundings } from './protocol/record-driver.js';
import { RecordKeeper } from './protocol/record-keeper.js';
import { hasWork } from './protocol/record-state.js';
import { failure, loss, sendReport } from './reports.js';
import { resetElsewhere } from './reset-elsewhere.js';
import { SaveSchedule, type Outcomes, type Phase } from './save-schedule.js';
import { RuntimeBinding } from './slice/runtime-binding.js';
import { MarkerStore } from './storage/marker-store.js';
import { RecordStorage } from './storage/record-storage.js';
import { tieToLeader } from './tabs/leader-tie.js';
import { ANY_RECORD, OtherTabs, type News } from './tabs/other-tabs.js';
import { PageLife } from './tabs/page-life.js';
import { Resets } from './tabs/resets.js';
import { SiteData } from './tabs/site-data.js';
import { noAnswer } from './time-limit.js';

const READ_TIMEOUT_MS = 10_000;

/** For each runtime, the generation of the last reset that it has followed. See `Resets.reset`. */
const followedIn = /* @__PURE__ */ processWide('followed', new WeakMap<object, number>());

/** For each runtime, the resets of the first attached persistence that follows other tabs' resets. */
const leaders = /* @__PURE__ */ processWide('leaders', new WeakMap<object, Resets>());

/** Tells the records of one persistence what happens in the runtime, the page and other tabs. */
export class Saver {
  phase: Phase = 'opening';
  readonly #around: Surroundings;
  /** The records of the app's slices. */
  readonly #slices: readonly RecordKeeper[];
  /** The records of the app's slices, and the outbox's record if there is an outbox. */
  readonly #records: RecordKeeper[] = [];
  readonly #resets: Resets;
  readonly #siteData: SiteData;
  readonly #page: PageLife;
  readonly #schedule: SaveSchedule;
  readonly #followsReset: boolean;
  readonly #outbox: QueueListener | undefined;
  #binding: RuntimeBinding | undefined;
  /**
   * News that came before `attach`. It is heard again then, since the runtime may have been
   * preloaded with slices that the news has made out of date.
   */
  readonly #earlyNews = new Map<string, News>();
  #runtime: object = this;

  constructor(private readonly options: PersistenceOptions) {
    const { prefix, slices, outbox, sync = false, readTimeout = READ_TIMEOUT_MS } = options;
    const storage = new RecordStorage(options.storage, readTimeout);
    const names: string[] = [];
    const tabs = new OtherTabs({ prefix, slices: names, sync }, storage, (news) =>
      this.#hear(news),
    );
    const around = (this.#around = {
      options,
      readTimeout,
      storage,
      tabs,
      marker: new MarkerStore(prefix, storage, readTimeout, () => {
        const outcome = 'Until IndexedDB answers, a sleeping tab may miss a sign-out.';
        const problem = failure(prefix, 'read', noAnswer(readTimeout), outcome);
        sendReport({ ...problem, key: prefix, slice: '' }, options.onError);
      }),
      check: (atOnce) => this.#check(atOnce),
      act: (effect, name) => this.#act(effect, name),
      roomMaker: () => roomMakerFor(this.#slices),
      pause: () => this.#page.frozen ?? tabs.greeted,
    });
    const addRecord = (name: string, each: unknown): RecordKeeper => {
      const keeper = new RecordKeeper(new RecordDriver(name, each as SliceOptions, around));
      names.push(name);
      this.#records.push(keeper);
      return keeper;
    };
    this.#slices = Object.entries(slices).map((entry) => addRecord(...entry));
    this.#resets = new Resets(around, this.#records);
    this.#siteData = new SiteData(around, this.#records);
    this.#followsReset = options.followReset ?? outbox !== undefined;
    const changed = (): void => this.#schedule.changed();
    const plugIn = valueAt(outbox, OUTBOX);
    this.#outbox = plugIn?.({ options, slices: this.#slices, addRecord, changed });
    this.#page = new PageLife({
      hidden: () => this.#schedule.secure(),
      shown: () => void this.#check(),
      left: () => this.#leave(),
      returned: () => Promise.all([tabs.join(), this.#check()]).then(() => this.#hear(ANY_RECORD)),
    });
    this.#schedule = new SaveSchedule(around, this.#records, this.#page, () => this.phase);
  }

  /** Joins the other tabs, reads the records, and resolves with the stored slices. */
  async open(): Promise<State> {
    const { storage, tabs } = this.#around;
    await storage.probe(`epic-runtime ${tabs.id}`);
    await tabs.join();
    await this.#schedule.earlierSaves();
    await this.#check();
    await Promise.all(this.#records.map((keeper) => keeper.take('open', 'read')));
    await this.#siteData.wasCleared([]);
    this.phase = 'open';
    const stored = this.#slices.map(({ driver }) => [driver.name, driver.state.history.value]);
    return Object.fromEntries(stored.filter(([, slice]) => slice !== undefined)) as State;
  }

  /** `wasReset` says that the runtime has been reset since the records were read. */
  attach(runtime: object, access: SliceAccess, preloaded: string[], wasReset: boolean): void {
    this.#outbox?.check(runtime);
    this.phase = 'attached';
    this.#runtime = runtime;
    if (this.#followsReset && !leaders.has(runtime)) leaders.set(runtime, this.#resets);
    const drivers = this.#slices.map(({ driver }) => driver);
    const binding = (this.#binding = new RuntimeBinding(
      access,
      valueAt(runtime, KERNEL) as Kernel,
      drivers,
      {
        changed: () => this.#schedule.changed(),
        follow: (change) => this.#follow(change),
        disposed: () => void this.stop(),
      },
    ));
    binding.inOneChange(() => {
      if (wasReset) this.#resetBeforeAttach();
      for (const driver of drivers) binding.adopt(driver, preloaded.includes(driver.name));
      this.#learn();
      this.#cover();
      for (const news of this.#earlyNews.values()) this.#hear(news);
    });
    // Changes from before `attach` have no actions that could be applied to another tab's record,
    // so they are saved before another tab can write.
    if (this.#hasWork()) this.#schedule.soon();
    this.#modulesChanged();
    this.#outbox?.attach(runtime);
  }

  /** Stops watching the runtime, and saves what is left. */
  stop(): Promise<Outcomes> {
    const outbox = this.phase === 'stopped' ? undefined : this.#outbox;
    // An app closes a persistence to keep its records through the next reset.
    if (this.#binding) tieToLeader(this.#resets);
    if (leaders.get(this.#runtime) === this.#resets) leaders.delete(this.#runtime);
    this.#binding?.stop();
    this.#binding = undefined;
    const first = this.#schedule.now();
    this.phase = 'stopped';
    const saved = outbox ? outbox.stop().then(() => this.#schedule.now()) : first;

    const leave = (): void => {
      this.#page.stop();
      this.#around.tabs.leave();
    };
    const { told } = this.#resets;
    // The page may close before the last write is done, so its events are followed until then.
    if (outbox ?? told ?? this.#hasWork()) void Promise.all([saved, told]).then(leave);
    else if (!this.#outbox) leave();
    return saved;
  }

  /** Saves now. Resolves with the reasons why any change isn't stored. */
  async flush(andStop: boolean): Promise<Error[]> {
    const first = andStop ? this.stop() : this.#schedule.now();
    const known = this.#schedule.changes;
    // A subscriber may call `flush` while actions still wait in the runtime's queue. Waiting for a
    // microtask lets those actions run, so that their changes are saved too.
    await Promise.resolve();
    const saved = this.#schedule.changes === known ? first : this.#schedule.now();
    const swept = this.#resets.told ?? this.#resets.sweepForeign();
    const outcomes = (await Promise.all([saved, swept])).flat();
    await this.#around.marker.settled;
    for (const { driver } of this.#records) {
      outcomes.push(driver.loss);
      driver.loss = undefined;
    }
    return outcomes.filter((failure) => failure !== undefined);
  }

  #follow(change: StateChange): void {
    if (change.cause === 'reset') {
      const followed = change.by === resetElsewhere().type && (followedIn.get(this.#runtime) ?? 0);
      // News of another tab's reset doesn't reach a storage that is this tab's own.
      const isOwn = followed === false || (!followed && this.#around.storage.isPrivateToTab);
      this.#reset(isOwn ? undefined : followed);
    }
    if (this.#binding?.follow(change)) this.#schedule.changed();
    if (change.cause === 'load') this.#modulesChanged();
  }

  #reset(followed?: number): void {
    this.#resets.reset(this.#kept(), followed);
    this.#outbox?.changed();
    this.#schedule.changed(true);
  }

  #resetBeforeAttach(): void {
    const message = 'The runtime was reset between openPersistence and attach, so it is removed.';
    for (const { driver } of this.#records) {
      if (driver.state.seen?.text && !this.#kept().includes(driver.name)) {
        driver.report(loss(driver.context.key, message));
      }
    }
    this.#reset();
  }

  /** No reset keeps the record of an outbox, whatever its module says. */
  #kept(): string[] {
    const kept = this.#binding?.access.kept() ?? [];
    return kept.filter((name) => !this.#outbox || name !== 'outbox');
  }

  #modulesChanged(): void {
    for (const keeper of this.#records) {
      const { state, notes, context } = keeper.driver;
      // A rescue note's actions may have been waiting for this slice's reducer to load.
      if (state.history.module && notes.list(context.tab, state.seen?.text ?? null).length)
        void keeper.look('follow');
    }
    this.#cover();
    // The runtime announces a load before it registers the module's `keepOnReset`, so the kept
    // slices are asked for again afterwards.
    void Promise.resolve().then(() => this.#cover());
  }

  /** Tells the marker which resets cover this tab's records. */
  #cover(): void {
    if (!this.#binding) return;
    if (this.#followsReset) this.#resets.cover(this.#kept());
    tieToLeader(this.#resets, leaders.get(this.#runtime), this.#kept());
  }

  #check(atOnce = false): Awaitable<unknown> {
    const read = this.#around.marker.read(atOnce);
    if (isPromiseLike(read)) return read.then(() => (this.#learn(), this.#followClearing()));
    this.#learn();
    return undefined;
  }

  /**
   * Passes the marker's generations to the records, and follows a reset that is new to this tab.
   */
  #learn(): void {
    if (this.phase === 'open') return;
    const isReset = this.#resets.isNew();
    if (isReset) this.#followReset(this.#around.marker.current.generation);
    if (this.#binding) this.#binding.inOneChange(() => this.#resets.tellRecords());
    else this.#resets.tellRecords();
    if (!isReset || this.phase !== 'attached') return;
    // The tab that has reset may be gone, so any tab finishes the sweep.
    if (this.#records.some(({ driver }) => !driver.state.isSwept)) this.#schedule.soon();
    if (this.options.sync) for (const keeper of this.#records) void keeper.look('follow');
  }

  /**
   * Treats cleared site data as a reset in another tab. No record is removed, since any record that
   * is stored after the clearing belongs to the next user.
   */
  async #followClearing(): Promise<void> {
    if (this.phase.startsWith('open') || !(await this.#siteData.wasCleared(this.#kept()))) return;
    if (this.#followsReset && this.#binding) this.#followReset(0);
    else this.#resets.resetAndShow(this.#kept(), 0, []);
    this.#cover();
  }

  #followReset(generation: number): void {
    if (!this.#followsReset || this.phase !== 'attached') return;
    followedIn.set(this.#runtime, generation);
    this.#binding?.access.reset(resetElsewhere());
  }

  #act(effect: Parameters<Surroundings['act']>[0], name?: string): void {
    const keeper = this.#records.find(({ driver }) => driver.name === name);
    if (effect === 'saveLater') this.#schedule.later();
    else if (effect === 'lookAgain') {
      if (this.phase === 'attached') void keeper?.look('follow');
    } else if (effect === 'followReset') this.#followReset(0);
    else if (keeper && this.#slices.includes(keeper)) this.#binding?.show(keeper.driver);
    else if (keeper) this.#outbox?.changed();
  }

  #hear(news: News): void {
    const { key, removed, resetAt, notice = 0 } = news;
    const isNoteOf = (owner: { isNoteKey(key: string): boolean }): boolean =>
      key !== null && !removed && owner.isNoteKey(key);
    if (resetAt || key === null || isNoteOf(this.#around.marker)) void this.#check();

    for (const keeper of this.#records) {
      const { driver } = keeper;
      const isOfRecord = key === null || key === driver.context.key;
      if (!isOfRecord && !isNoteOf(driver.notes)) continue;
      driver.notices.withdraw(notice);
      // A page that closed before it had heard of a reset may have left the last user's data.
      if (!isOfRecord) driver.notes.removeOlder(driver.state.generation, false);
      else if (this.phase !== 'open') driver.send({ type: 'heard', ...news });

      if (this.phase === 'stopped') continue;
      if (this.phase !== 'attached') this.#earlyNews.set([key, removed, resetAt].join(), news);
      else if (this.options.sync || !this.#slices.includes(keeper)) void keeper.look('follow');
      else if (driver.state.history.saves.length) void keeper.look('verify');
    }
  }

  #leave(): void {
    // A frozen page runs no code, so it would hold its locks for ever.
    if (this.#page.frozen) {
      for (const keeper of [...this.#records, ...this.#resets.foreign]) {
        keeper.giveUp();
        keeper.driver.notices.withdraw(Infinity);
      }
    }
    this.#schedule.secure();
    this.#around.tabs.leave();
  }

  #hasWork(): boolean {
    return this.#records.some(({ driver }) => hasWork(driver.state));
  }
}
