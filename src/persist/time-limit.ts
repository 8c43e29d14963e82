import type { Subscription } from 'rxjs';
import { after } from '../base/delay.js';
import { namedError } from '../base/mistake.js';

/** A timer that fires this late shows that the whole page was held up, as when it is frozen. */
const OVERSLEPT_MS = 2000;

/**
 * Settles as `promise` does. If that takes over `limit` milliseconds, it settles with what
 * `otherwise` returns or throws.
 */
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
