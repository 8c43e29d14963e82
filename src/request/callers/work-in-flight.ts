import type { Action } from 'redux';
import { Subscription } from 'rxjs';
import { after } from '../../base/delay.js';
import { describeEpic, type Cause, type Emitter } from '../../kernel/hop.js';
import type { Kernel } from '../../kernel/kernel.js';
import { key } from '../../kernel/key.js';
import { expectPositive, namedError } from '../../base/mistake.js';
import { abortErrorOf, onAbort } from './on-abort.js';

/** The options of `whenIdle`. */
export interface IdleOptions {
  /**
   * After this many milliseconds, `whenIdle` rejects with a `TimeoutError` that names the running
   * work.
   */
  readonly timeout?: number;
  /** Makes `whenIdle` reject with an `AbortError`. The work itself goes on. */
  readonly signal?: AbortSignal;
}

/** A request or a `tracked` stream. */
export interface Work {
  readonly cause: Cause;
  readonly emitter: Emitter | undefined;
}

/** The work in flight in one store, and the `whenIdle` calls that wait for that work to end. */
export class WorkInFlight {
  readonly all = new Set<Work>();
  readonly waiters = new Set<() => void>();

  begin(work: Work): void {
    this.all.add(work);
  }

  end(work: Work): void {
    if (this.all.delete(work) && !this.all.size && this.waiters.size) this.wake();
  }

  wake(): void {
    // In a microtask the queue is empty, so whatever follows from this work has begun.
    for (const check of this.waiters) void Promise.resolve().then(check);
  }
}

const WORK = key<WorkInFlight>('work');

export function workIn(kernel: Kernel): WorkInFlight {
  return kernel.feature(WORK, () => new WorkInFlight());
}

/** Resolves once nothing is in flight in any of the stores that `stores` gives at that time. */
export function whenIdle(
  stores: () => Iterable<Kernel>,
  { timeout = Infinity, signal }: IdleOptions = {},
): Promise<void> {
  const waiting = new Subscription();
  const inFlight = (): WorkInFlight[] => [...stores()].map(workIn);

  return new Promise<void>((resolve, reject) => {
    expectPositive(timeout, 'timeout');
    const check = (): void => {
      if (inFlight().every(({ all }) => !all.size)) resolve();
    };
    const expire = (): void => {
      const names = new Set(inFlight().flatMap(({ all }) => [...all].map(describeWork)));
      reject(
        namedError('TimeoutError', `Still running after ${timeout} ms: ${[...names].join(', ')}.`),
      );
    };
    for (const { waiters } of inFlight()) {
      waiters.add(check);
      waiting.add(() => waiters.delete(check));
    }
    if (signal) waiting.add(onAbort(signal, () => reject(abortErrorOf(signal, 'whenIdle'))));
    if (timeout < Infinity) waiting.add(after(timeout, expire));
    void Promise.resolve().then(check);
  }).finally(() => waiting.unsubscribe());
}

function describeWork({ cause, emitter }: Work): string {
  const type = (cause.action as Action | undefined)?.type;
  return (type ? `"${type}"` : 'work') + (emitter ? ` in ${describeEpic(emitter)}` : '');
}
