import type { Subscription } from 'rxjs';
import { after } from '../base/delay.js';
import { namedError } from '../base/mistake.js';

/** Settles as `promise` does, or else after `limit` milliseconds as `otherwise` does. */
export async function within<Value>(
  limit: number,
  promise: PromiseLike<Value>,
  otherwise: () => Value,
): Promise<Value> {
  let timer: Subscription | undefined;
  const late = new Promise<void>((resolve) => {
    // A timer with no end would keep a process alive.
    if (limit < Infinity) timer = after(limit, resolve);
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
