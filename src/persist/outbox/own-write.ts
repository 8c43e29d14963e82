import type { Action } from 'redux';
import type { Subscription } from 'rxjs';
import { after } from '../../base/delay.js';
import { toFailure, type HeldRequest } from '../../inner.js';
import { page } from '../tabs/page.js';
import type { OutboxOptions } from './outbox-types.js';
import { delayAfter, statusesOf, STUCK_TRIES } from './retry-policy.js';
import type { StoredEntry } from './stored-queue.js';

/**
 * A server that follows the Idempotency-Key draft answers 409 while an earlier try is still
 * running. A write waits this long in all for that try to end.
 */
const CONFLICT_MS = 30_000;

/** What a write asks of the outbox. */
export interface WriteHost {
  readonly options: OutboxOptions;
  revise(ids: readonly string[], fields: Partial<StoredEntry>): void;
  /** Called when the write's `state` has changed. */
  readonly changed: () => void;
  readonly report: (error: unknown, action?: Action) => void;
}

/**
 * An entry that this tab sends, with its request.
 *
 *   due → sending → waiting → due, and from any of them → ended
 */
export class OwnWrite {
  isStored = false;
  #state: 'due' | 'sending' | 'waiting' = 'due';
  #conflictMs = 0;
  #isReported = false;
  readonly #host: WriteHost;
  readonly #isResumed: boolean;

  constructor(
    public entry: StoredEntry,
    readonly request: HeldRequest,
    host: WriteHost,
    isResumed = false,
  ) {
    this.#host = host;
    this.#isResumed = isResumed;
  }

  get state(): 'due' | 'sending' | 'waiting' | 'ended' {
    return this.request.outcome() ? 'ended' : this.#state;
  }

  endWait(): void {
    if (this.#state === 'waiting') this.#state = 'due';
  }

  /** Makes one try. */
  send(): void {
    this.#state = 'sending';
    this.request.send((error) => this.#failed(error));
  }

  /**
   * Records the final outcome in the entry, and reports an outcome that the app might not notice.
   */
  answered(): void {
    const { kind, value } = this.request.outcome() ?? {};
    const { error, ok } = Object(value) as { error?: unknown; ok?: unknown };
    const isSent = kind === 'success';
    this.#host.revise([this.entry.id], { endedIn: this.entry.owner, isSent });
    if (!isSent) {
      if (this.#isResumed && !this.request.hasOnFailure)
        this.#report('failed after its page had closed', value);
    } else if (error || ok === false) {
      this.#report('counts as sent, since its work returned an error. Throw it', value);
    }
  }

  /** Begins the wait for the next try, unless the failure is final. */
  #failed(error: unknown): Subscription | undefined {
    const host = this.#host;
    const tries = this.entry.tries + 1;
    const statuses = statusesOf(error);
    const mayBeRunning =
      statuses.includes(409) && (tries > 1 || this.#isResumed) && this.#conflictMs < CONFLICT_MS;
    const delay = delayAfter(error, tries, mayBeRunning, host.options, host.report);
    if (delay === undefined) return undefined;
    // Each wait counts as at least a second, or a `retryDelay` of 0 would never use up
    // `CONFLICT_MS`.
    if (mayBeRunning) this.#conflictMs += Math.max(delay, 1000);

    this.#state = 'waiting';
    host.revise([this.entry.id], {
      tries,
      error: toFailure(error),
      ...(!statuses.length && { isUnanswered: true }),
    });
    const wait = after(delay, () => {
      this.endWait();
      host.changed();
    });
    host.changed();
    if (tries >= STUCK_TRIES && !this.#isReported && page.navigator?.onLine !== false) {
      this.#isReported = true;
      this.#report(`holds the outbox up, after ${tries} tries`, error);
    }
    return wait;
  }

  #report(what: string, cause: unknown): void {
    const { name, action } = this.request;
    this.#host.report(new Error(`The queued "${name}" ${what}.`, { cause }), action);
  }
}
