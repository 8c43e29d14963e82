import type { Subscription } from 'rxjs';
import { after } from '../base/delay.js';
import { namedError } from '../base/mistake.js';

/** A timer that is this late has been held up, along with all else in the page. */
const OVERSLEPT_MS = 2000;

/** Settles as `promise` does, or else after `limit` milliseconds as `otherwise` does. */
export async function within<Value>(
  limit: number,
  promise: PromiseLike<Value>,
  otherwise: () => Value,
): Promise<Value> {
  let timer: Subscription | undefined;
  const began = performance.now();
  const late = new Promise<void>((resolve) => {
    const end = (): void => {
      // In a page that has been frozen, the answer may be waiting right behind this timer.
      if (performance.now() - began < limit + OVERSLEPT_MS) resolve();
      else timer = after(Math.min(limit, OVERSLEPT_MS), resolve);
    };
    // A timer with no end would keep a process alive.
    if (limit < Infinity) timer = after(limit, end);
  });
  try {
    return await Promise.race([promise, late.then(otherwise)]);
  } finally {
    timer?.unsubscribe();
  }
}

export function noAnswer(limit: number): Error {
  return namedError('TimeoutError', `The storage gave no answer in ${limit} ms.`);
}
