import { interval } from 'rxjs';
import { isPromiseLike } from '../../inner.js';
import { namedError } from '../../base/mistake.js';
import { processWide } from '../../base/process-wide.js';
import { within } from '../time-limit.js';
import { freeLock, requestLock } from './web-locks.js';

/** How often a tab that waits for a lock checks whether the lock's holder is frozen. */
const LOOK_MS = 200;

type Work<Result> = () => Result | Promise<Result>;

/** For each storage object and key, the last turn that has been asked for in this page. */
const turnsInPage = /* @__PURE__ */ processWide(
  'turns',
  new WeakMap<object, Map<string, Promise<unknown>>>(),
);

/** Lets tabs take turns at one record. Each method rejects only if the turn doesn't come in time. */
export class Turns {
  #current: AbortController | undefined;

  constructor(
    private readonly key: string,
    private readonly storage: object,
    private readonly timeout: number,
  ) {}

  /** Resolves with `undefined` if the turn is given up before it has come. */
  async takeWithLock<Result>(locks: LockManager, work: Work<Result>): Promise<Result | undefined> {
    const turn = (this.#current = new AbortController());
    const { signal } = turn;
    const name = `epic-runtime record ${this.key}`;
    let started: Promise<Result> | undefined;
    const asked = new Promise((resolve) => {
      // The lock is held until the work ends, or until the turn is given up.
      const hold = (): Promise<unknown> =>
        new Promise((release) => {
          signal.onabort = release;
          resolve(undefined);
          (started = Promise.resolve(work())).then(release, release);
        });
      requestLock(locks, name, { signal }, hold).catch(resolve);
    });
    const looking = interval(LOOK_MS).subscribe(() => void freeLock(locks, name));
    await within(this.timeout, asked, () => {
      turn.abort();
      this.#timeOut();
    }).finally(() => looking.unsubscribe());
    // A sandboxed frame has `navigator.locks` but refuses requests, so it takes turns in the page.
    return started ?? (signal.aborted ? undefined : this.takeInPage(work));
  }

  /** Takes turns within this page only. If no other turn is under way, `work` runs at once. */
  takeInPage<Result>(work: Work<Result>): Result | Promise<Result> {
    const turns = turnsInPage.get(this.storage) ?? new Map<string, Promise<unknown>>();
    turnsInPage.set(this.storage, turns);

    const earlier = turns.get(this.key);
    const result = earlier
      ? within(this.timeout, earlier, () => this.#timeOut()).then(work)
      : work();
    if (isPromiseLike(result)) {
      const end = (): void => {
        if (turns.get(this.key) === ended) turns.delete(this.key);
      };
      const ended = (earlier ? Promise.allSettled([earlier, result]) : result).then(end, end);
      turns.set(this.key, ended);
    }
    return result;
  }

  /**
   * Releases the lock, or stops waiting for it. A frozen page would otherwise hold the lock for
   * ever.
   */
  giveUp(): void {
    this.#current?.abort();
  }

  #timeOut(): never {
    throw namedError('TimeoutError', `Another tab has been writing it for ${this.timeout} ms.`);
  }
}
