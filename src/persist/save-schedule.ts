import type { Subscription } from 'rxjs';
import { after } from '../base/delay.js';
import { processWide } from '../base/process-wide.js';
import type { Surroundings } from './protocol/record-driver.js';
import type { RecordKeeper } from './protocol/record-keeper.js';
import type { PageLife } from './tabs/page-life.js';
import { isPageHidden } from './tabs/page.js';
import { within } from './time-limit.js';

const WRITE_DELAY_MS = 100;

/** The life of a persistence. A stopped persistence saves only when it is asked to. */
export type Phase = 'opening' | 'open' | 'attached' | 'stopped';

/** For each record, why it isn't saved. Each failure has been reported. */
export type Outcomes = (Error | undefined)[];

/** For each synchronous storage, this page's immediate saves that still wait for a lock. */
const waiting = /* @__PURE__ */ processWide(
  'waitingSaves',
  new WeakMap<object, Promise<unknown>>(),
);

/** Decides when the records of one persistence are saved. None of its Promises rejects. */
export class SaveSchedule {
  /** How many times `changed` has been called. */
  changes = 0;
  #timer: Subscription | undefined;
  #isQueued = false;

  constructor(
    private readonly around: Surroundings,
    private readonly records: readonly RecordKeeper[],
    private readonly page: PageLife,
    private readonly phase: () => Phase,
  ) {}

  changed(isUrgent = false): void {
    this.changes++;
    // A hidden page may be gone before any timer fires.
    if (isUrgent || this.page.isAway || isPageHidden()) this.soon();
    else this.later();
  }

  later(): void {
    const { writeDelay = WRITE_DELAY_MS } = this.around.options;
    if (this.phase() !== 'attached' || writeDelay === Infinity) return;
    this.#timer ??= after(writeDelay, () => void this.#saveAll(false));
  }

  soon(): void {
    if (this.#isQueued) return;
    this.#isQueued = true;
    void Promise.resolve().then(() => {
      this.#isQueued = false;
      if (this.page.isAway) this.secure();
      else void this.now();
    });
  }

  now(): Promise<Outcomes> {
    const { isSynchronous, identity } = this.around.storage;
    // A tab that is alone needn't take turns, and a synchronous write is safer since the page may
    // close. But a tab that has been away must first find out what happened meanwhile.
    const atOnce = isSynchronous && !this.around.tabs.exist && !this.page.isBehind;
    const saved = this.#saveAll(atOnce);
    if (isSynchronous && !atOnce) {
      waiting.set(
        identity,
        Promise.all([waiting.get(identity), saved]).then(() => undefined),
      );
    }
    return saved;
  }

  /** Makes the unsaved changes safe before it returns, since the page may not live to do more. */
  secure(): void {
    const { storage, tabs, check } = this.around;
    void check(true);
    void this.now();
    for (const keeper of this.records) {
      if (!keeper.driver.leaveNote() && storage.isSynchronous && tabs.exist) {
        void keeper.take('save', 'atOnce');
      }
    }
  }

  /**
   * Waits for this page's earlier saves. An app that closes a persistence and opens the next, as a
   * remount does, must read what it has just saved.
   */
  earlierSaves(): Promise<unknown> | undefined {
    const saves = waiting.get(this.around.storage.identity);
    return saves && within(this.around.readTimeout, saves, () => undefined);
  }

  #saveAll(atOnce: boolean): Promise<Outcomes> {
    this.#timer?.unsubscribe();
    this.#timer = undefined;
    const records = ['attached', 'stopped'].includes(this.phase()) ? this.records : [];
    return Promise.all(records.map((keeper) => keeper.take('save', atOnce ? 'atOnce' : 'lock')));
  }
}
