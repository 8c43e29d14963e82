import { after, afterInBackground } from '../../base/delay.js';
import { fingerprint } from '../format/receipts.js';
import type { Text } from '../persist-types.js';
import type { RecordStorage } from '../storage/record-storage.js';
import { wait, type Steps } from '../storage/run-steps.js';
import type { News, OtherTabs } from './other-tabs.js';
import { heldLocks, holdLock } from './web-locks.js';

/**
 * How long a writer holds its notice, the lock whose name describes the text that it has written.
 */
const NOTICE_MS = 3000;
/**
 * How long a reader waits for a notice's text. After that, other code must have replaced the text.
 */
const STALE_MS = 2000;

/**
 * Keeps a tab from building on a stale copy of one record.
 *
 * Each tab reads its own copy of `localStorage`, which the browser may bring up to date only after
 * it has granted a lock. The list of held locks is never stale, though. So for a while a writer
 * holds a notice, a lock whose name describes the text, and the next tab waits until it reads that
 * text.
 */
export class Notices {
  readonly #start: string;
  /** The number of the latest notice that this tab knows of. */
  #number = 0;
  /**
   * The last notice that needs no more waiting: this tab has written or read its text, or given up.
   */
  #passed: string | undefined;
  #withdraw: (() => void) | undefined;

  constructor(
    private readonly key: string,
    private readonly storage: RecordStorage,
    private readonly tabs: OtherTabs,
  ) {
    this.#start = `epic-runtime record ${key} holds `;
  }

  /** Reads the record as the last writer left it. `hear` gets what that writer says of a reset. */
  *read(locks: LockManager | undefined, hear: (news: News) => void): Steps<Text> {
    const { key, storage, tabs } = this;
    // Timers may be slowed down to one a second, so it is the elapsed time that counts.
    const began = performance.now();
    const wanted = new Map<string, string>();
    for (let pause = 1; ; pause *= 2) {
      const held = locks ? yield* wait(heldLocks(locks)) : [];
      tabs.countIn(held);
      const [notice] = held
        .flatMap((name) => (name.startsWith(this.#start) ? name.slice(this.#start.length) : []))
        .sort((a, b) => parseInt(b) - parseInt(a));
      const text = yield* wait(storage.read(key));
      if (!notice || notice === this.#passed) return text;

      const [number, print = '', resetAt, marked] = notice.split(' ');
      this.#number = Math.max(this.#number, Number(number));
      hear({ key, removed: false, resetAt: Number(resetAt), isMarked: marked === 'true' });
      // A reader without the record's lock may see further notices while it waits. The text of any
      // of those notices is fresh enough.
      const found = wanted.set(print, notice).get(fingerprint(text));
      const left = STALE_MS - (performance.now() - began);
      if (found ?? left <= 0) {
        this.#passed = found ?? wanted.values().next().value;
        return text;
      }
      yield new Promise<void>((resolve) => after(Math.min(pause, left), resolve));
    }
  }

  /** Posts a notice of the written text. Resolves with its number once other tabs can see it. */
  async post(locks: LockManager, text: Text, { resetAt = 0, isMarked }: News): Promise<number> {
    this.withdraw(Infinity);
    const withdrawn = new Promise<void>((resolve) => {
      const timer = afterInBackground(NOTICE_MS, resolve);
      this.#withdraw = () => {
        timer.unsubscribe();
        resolve();
      };
    });
    const number = ++this.#number;
    this.#passed = [number, fingerprint(text), resetAt, isMarked].join(' ');
    // The write has succeeded, with or without its notice.
    await holdLock(locks, this.#start + this.#passed, withdrawn);
    return number;
  }

  /**
   * Withdraws this tab's notice if its number is below `later`. The later notice's writer may close
   * first, and readers would then wait for this tab's outdated text.
   */
  withdraw(later: number): void {
    if (later > this.#number) this.#withdraw?.();
  }
}
