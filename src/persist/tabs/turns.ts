import { isPromiseLike } from '../../inner.js';
import { namedError } from '../../base/mistake.js';
import { after, within } from '../delay.js';
import { holdLock, webLocks, type OtherTabs } from './other-tabs.js';
import type { Text } from '../persist-types.js';
import { fingerprint } from '../format/receipts.js';
import type { RecordStorage } from '../storage/record-storage.js';
import { wait, type Steps } from '../storage/run-steps.js';

/** How long a tab shows the others what it has written. */
const NOTICE_MS = 3000;
/** The pauses in which a tab waits to see that text. After them, other code must have replaced it. */
const PAUSES_MS = [0, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024];

/** What the last writer says of its write. */
interface Notice {
  readonly number: number;
  readonly fingerprint: string;
  readonly resetAt: number;
}

/** One tab's sole use of a record. */
export interface Turn {
  /** When the last writer reset the slice, or 0. */
  readonly resetAt: number;
  /** Reads the record as the last turn left it. */
  read(): Steps<Text>;
  /** Tells the next turn what has been written. */
  wrote(text: Text, resetAt: number): Steps;
}

type Work<Result> = (turn: Turn) => Result | Promise<Result>;

/** For each storage object and key, the last turn that has been asked for in this page. */
const turnsInPage = new WeakMap<object, Map<string, Promise<unknown>>>();

/**
 * Lets tabs take turns at one record, under a Web Lock.
 *
 * A lock isn't enough for `localStorage`: each tab reads a copy, which the browser may bring up to
 * date only after it has granted the lock. The list of held locks is never stale, though. So a
 * writer holds a second lock for a while, whose name describes the text, and the next tab waits
 * until it reads that text.
 */
export class Turns {
  readonly #name: string;
  #withdrawNotice: (() => void) | undefined;
  /** A notice whose text never came. */
  #outdated: string | undefined;

  constructor(
    private readonly key: string,
    private readonly storage: RecordStorage,
    private readonly tabs: OtherTabs,
    private readonly timeout: number,
  ) {
    this.#name = `epic-runtime record ${key}`;
  }

  /** Runs `work` in this tab's turn. Rejects only if that doesn't come in time. */
  take<Result>(work: Work<Result>): Result | Promise<Result> {
    const locks = this.storage.isPrivateToTab ? undefined : webLocks();
    return locks ? this.#takeWithLock(locks, work) : this.takeInPage(work);
  }

  /** Takes turns within this page only. If no one is at work, `work` runs at once. */
  takeInPage<Result>(work: Work<Result>): Result | Promise<Result> {
    const { identity } = this.storage;
    const turns = turnsInPage.get(identity) ?? new Map<string, Promise<unknown>>();
    turnsInPage.set(identity, turns);

    const earlier = turns.get(this.key);
    const run = (): Result | Promise<Result> => work(this.#turn());
    const result = earlier ? within(this.timeout, earlier, () => this.#giveUp()).then(run) : run();
    if (isPromiseLike(result)) {
      const end = (): void => {
        if (turns.get(this.key) === ended) turns.delete(this.key);
      };
      const ended = (earlier ? Promise.allSettled([earlier, result]) : result).then(end, end);
      turns.set(this.key, ended);
    }
    return result;
  }

  async #takeWithLock<Result>(locks: LockManager, work: Work<Result>): Promise<Result> {
    await this.tabs.greeted;
    const waiting = new AbortController();
    const stopTimer = after(this.timeout, () => waiting.abort());
    let started: Promise<Result> | undefined;
    try {
      await locks.request(this.#name, { signal: waiting.signal }, async () => {
        stopTimer();
        const { held = [] } = await locks.query();
        this.tabs.countIn(held);
        started = Promise.resolve(work(this.#turn(locks, this.#latestNotice(held))));
        await started;
      });
    } catch {
      stopTimer();
      if (waiting.signal.aborted) this.#giveUp();
    }
    // A sandboxed frame has the interface, and refuses its use.
    return started ?? this.takeInPage(work);
  }

  #giveUp(): never {
    throw namedError('TimeoutError', `Another tab has been writing it for ${this.timeout} ms.`);
  }

  #turn(locks?: LockManager, notice?: Notice): Turn {
    let number = notice?.number ?? 0;
    return {
      resetAt: notice?.resetAt ?? 0,
      read: () => this.#read(notice),
      wrote: (text, resetAt) =>
        wait(
          locks && this.tabs.exist
            ? this.#post(locks, { number: ++number, fingerprint: fingerprint(text), resetAt })
            : undefined,
        ),
    };
  }

  *#read(notice: Notice | undefined): Steps<Text> {
    let text = yield* wait(this.storage.read(this.key));
    if (!notice || JSON.stringify(notice) === this.#outdated) return text;
    for (const pause of PAUSES_MS) {
      if (fingerprint(text) === notice.fingerprint) return text;
      yield new Promise<void>((resolve) => after(pause, resolve));
      text = yield* wait(this.storage.read(this.key));
    }
    this.#outdated = JSON.stringify(notice);
    return text;
  }

  async #post(locks: LockManager, { number, fingerprint, resetAt }: Notice): Promise<void> {
    this.#withdrawNotice?.();
    const withdrawn = new Promise<void>((resolve) => {
      const stopTimer = after(NOTICE_MS, resolve);
      this.#withdrawNotice = () => {
        stopTimer();
        resolve();
      };
    });
    const name = `${this.#name} holds ${number} ${fingerprint} ${resetAt}`;
    // The write has succeeded, with or without its notice.
    await holdLock(locks, name, withdrawn).catch(() => undefined);
  }

  #latestNotice(held: readonly LockInfo[]): Notice | undefined {
    const start = `${this.#name} holds `;
    return held
      .flatMap(({ name = '' }) => (name.startsWith(start) ? [name.slice(start.length)] : []))
      .map((words) => {
        const [number, fingerprint = '', resetAt] = words.split(' ');
        return { number: Number(number), fingerprint, resetAt: Number(resetAt) };
      })
      .sort((a, b) => b.number - a.number)[0];
  }
}
