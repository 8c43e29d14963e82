import { asyncScheduler, Subscription } from 'rxjs';
import { backOff } from '../base/back-off.js';
import { afterInBackground } from '../base/delay.js';
import { actionField } from '../kernel/error-report.js';
import type { Hop } from '../kernel/hop.js';
import type { Kernel } from '../kernel/kernel.js';
import { ROOT } from '../loader/module-loader.js';
import type { Module } from '../module/module-types.js';
import { onlyAnswers } from '../request/is-request.js';

/** A reset that comes this soon after the epics have started may be their doing. */
const SOON_MS = 2000;
/** So many resets in a row make a loop: of those that an action led to, and of direct dispatches. */
const ROUNDS = 3;
const DIRECT_ROUNDS = 10;

/**
 * Slows down resets that cause each other, as when a poll starts afresh, meets a 401 and signs out.
 * The modules that begin the rounds start later each time, or as soon as the app dispatches.
 */
export class ResetLoop {
  /** Open while modules are held back. */
  wait = Subscription.EMPTY;
  readonly #kernel: Kernel;
  readonly #start: () => void;
  /** The modules that began the rounds. `undefined` is one that isn't known, and holds all back. */
  readonly #origins = new Set<string | undefined>();
  #rounds = 0;
  #startsAt = -Infinity;
  /** What came last: a reset of either kind, or a direct dispatch of another action. */
  #last: 'caused' | 'direct' | 'action' = 'action';

  /** `start` starts the epics that were held back. */
  constructor(kernel: Kernel, start: () => void) {
    this.#kernel = kernel;
    this.#start = start;
    kernel.disposers.add(() => this.wait.unsubscribe());
  }

  holdsBack(module: Module): boolean {
    const isOrigin = this.#origins.has(module.name) || this.#origins.has(undefined);
    return !this.wait.closed && isOrigin && !onlyAnswers(module);
  }

  /** An action that doesn't reset is about to be reduced. */
  noteAction(hop: Hop): void {
    if (!isDirect(hop)) return;
    this.#last = 'action';
    if (!this.wait.closed) this.#wake();
  }

  /** A reset is about to happen. `kept` are the modules that it doesn't restart. */
  noteReset(hop: Hop, kept: ReadonlySet<string>): void {
    const now = asyncScheduler.now();
    const origin = typeof hop.origin === 'object' ? (hop.origin.module ?? ROOT) : undefined;
    const kind = isDirect(hop) ? 'direct' : 'caused';
    // Until it is known for a loop, an action in between suggests a user who signs in and out.
    const isKnown = this.#rounds >= ROUNDS && origin && this.#origins.has(origin);
    const elapsed = now - this.#startsAt;
    // Only a wait puts the start in the future. With no wait, the clock has been set back.
    const isSetBack = elapsed < 0 && this.wait.closed;
    // Direct resets with no time between them are the app's own loop, and not the epics'.
    const isSoon = !isSetBack && elapsed < SOON_MS && (elapsed || kind === 'caused');
    if (!isSoon || !(this.#last === kind || isKnown) || kept.has(origin ?? '')) {
      this.#rounds = 0;
      this.#origins.clear();
    }
    this.#origins.add(origin);
    this.#startsAt = now;
    this.wait.unsubscribe();
    this.#last = kind;

    const waits = ++this.#rounds - (kind === 'direct' ? DIRECT_ROUNDS : ROUNDS);
    if (waits < 0) return;
    const retryIn = backOff(waits);
    this.#startsAt += retryIn;
    (this.wait = new Subscription()).add(afterInBackground(retryIn, () => this.#wake()));
    if (waits) return;

    const error = new Error(
      'Each reset leads to the next.' +
        (process.env.NODE_ENV !== 'production'
          ? ' An epic that a reset starts afresh signs out again, as after a 401. Let it call the server only while a user is signed in.'
          : ''),
    );
    const { queue, reports } = this.#kernel;
    const report = { error, phase: 'loop', ...hop.emitter, ...actionField(hop), retryIn } as const;
    queue.deliver(() => {
      queue.delivering(hop);
      reports.send(report);
    });
  }

  #wake(): void {
    this.wait.unsubscribe();
    this.#startsAt = asyncScheduler.now();
    this.#start();
  }
}

/** Whether the app dispatched an action itself, and not in answer to another. */
function isDirect({ parent, emitter }: Hop): boolean {
  return !parent && !emitter;
}
