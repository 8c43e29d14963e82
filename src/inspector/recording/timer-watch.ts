/** How often `tick` is to be called, by a timer. */
export const TICK_MS = 20;

/**
 * A busy page handles a keystroke before a timer that is overdue, so a debounce may not fire in a
 * pause that was long enough. Timers run in order, so a timer of our own shows how far they have got.
 */
export class TimerWatch {
  /** No timer that is due after this time can be relied on to have run. */
  ranUpTo = Infinity;
  #nextDue: number | undefined;

  tick(now: number): void {
    this.ranUpTo = (this.#nextDue ?? now) + TICK_MS;
    this.#nextDue = now + TICK_MS;
  }
}
