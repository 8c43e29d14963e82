import type { Subscription } from 'rxjs';
import { after } from '../../base/delay.js';
import { findLossyValue } from '../../base/lossy-value.js';
import type { QueueRecord } from '../outbox-seam.js';
import { reasonOf } from '../reports.js';
import { defaultDelay } from './retry-policy.js';
import { changeQueue, type StoredQueue, type QueueChange } from './stored-queue.js';

/**
 * After this many failed saves of the app's slices, ended entries are removed anyway. Otherwise the
 * queue would stop for good behind a slice that can never be saved, or if the queue itself fills
 * the storage.
 */
const MOST_FAILED_SAVES = 5;
const LOOK_AGAIN_MS = 30_000;

/** Where the queue is: in a persistence's record, or else in memory. */
export class QueueStore {
  readonly record: QueueRecord | undefined;
  /** Whether an entry that is added would be stored, to judge by the last save. */
  isSaving: boolean;
  #memory: StoredQueue = [];
  #failedSaves = 0;
  #pause: Subscription | undefined;
  #nextLook: Subscription | undefined;

  constructor(record?: QueueRecord) {
    this.record = record;
    this.isSaving = Boolean(record);
  }

  get queue(): StoredQueue {
    return this.record ? (this.record.value as StoredQueue) : this.#memory;
  }

  change(change: QueueChange): void {
    if (this.record) this.record.dispatch(change);
    else this.#memory = changeQueue(this.#memory, change);
  }

  async save(): Promise<boolean> {
    return (this.isSaving = Boolean(await this.record?.save()));
  }

  /**
   * Saves what the endings so far have changed in the app's slices, and resolves with whether the
   * ended entries may be removed. If not, `tryAgain` is called after a while.
   */
  async saveEndings(tryAgain: () => void): Promise<boolean> {
    if (this.#pause) return false;
    this.#failedSaves = (await this.record?.saveSlices()) ? 0 : this.#failedSaves + 1;
    if (!this.#failedSaves || this.#failedSaves >= MOST_FAILED_SAVES) return true;
    this.#pause = after(defaultDelay(this.#failedSaves), () => {
      this.#pause = undefined;
      tryAgain();
    });
    return false;
  }

  /**
   * No news tells of a read or a write of the storage that has failed, so a tab with entries in its
   * queue reads the record again after a while.
   */
  lookAgainLater(look: () => void, isNeeded: boolean): void {
    this.#nextLook?.unsubscribe();
    if (this.record && isNeeded) this.#nextLook = after(LOOK_AGAIN_MS, look);
  }

  close(): void {
    this.#nextLook?.unsubscribe();
    this.#pause?.unsubscribe();
  }
}

/**
 * Throws unless an input can be stored. With no record the input still has to be plain JSON, so
 * that a test without persistence notices the mistake.
 */
export function expectStorable(request: string, input: unknown, record?: QueueRecord): void {
  try {
    if (input === undefined) return;
    record?.check(input);
    const lossy = !record && findLossyValue(input);
    if (lossy) throw new Error(`input${lossy.path} is ${lossy.kind}, which JSON would damage.`);
  } catch (cause) {
    throw new TypeError(`The outbox can't store this "${request}": ${reasonOf(cause)}`, { cause });
  }
}
