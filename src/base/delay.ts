import { asyncScheduler, type Subscription } from 'rxjs';

/** Timers take a signed 32-bit delay, and fire at once when given more. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** Calls `run` after any number of milliseconds, of virtual time in a marble test. */
export function after(delay: number, run: () => void): Subscription {
  return asyncScheduler.schedule(
    function (left = 0) {
      if (left > 0) this.schedule(left - LONGEST_DELAY, Math.min(left, LONGEST_DELAY));
      else run();
    },
    Math.min(delay, LONGEST_DELAY),
    delay - LONGEST_DELAY,
  );
}

/** As `after`, but the timer keeps no Node process alive. */
export function afterInBackground(delay: number, run: () => void): Subscription {
  const timer = after(delay, run);
  // RxJS has no option for this. `id` is what `setInterval` gave, which in Node has `unref`.
  (timer as { id?: { unref?(): void } }).id?.unref?.();
  return timer;
}
