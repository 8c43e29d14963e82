import { asyncScheduler, type Subscription } from 'rxjs';
import { after } from '../../base/delay.js';
import { expectPositive } from '../../base/mistake.js';
import { inputOf } from '../input-key.js';
import type { QuerySpec } from '../query-spec.js';

/** The timer for one entry's next poll. */
export class Poll {
  #timer: Subscription | undefined;
  #from: number | undefined;
  #data: unknown;

  constructor(
    private readonly spec: QuerySpec,
    private readonly key: string,
    private readonly report: (error: unknown) => void,
    private readonly onDue: () => void,
  ) {}

  /**
   * Sets the timer for `refetchEvery` milliseconds after the time `from`. With no `from`, stops the
   * timer.
   */
  set(from: number | undefined, data?: unknown): void {
    if (from === this.#from && Object.is(data, this.#data)) return;
    this.#from = from;
    this.#data = data;
    this.#timer?.unsubscribe();
    if (from === undefined) return;
    // A clock that was set back mustn't add to the wait.
    const wait = this.#interval() - Math.max(0, asyncScheduler.now() - from);
    if (wait < Infinity) this.#timer = after(Math.max(0, wait), this.onDue);
  }

  #interval(): number {
    const { name, refetchEvery } = this.spec;
    if (typeof refetchEvery === 'number') return refetchEvery;
    try {
      const interval = refetchEvery(this.#data, inputOf(this.key));
      // Other libraries stop a poll with `false`. Unchecked, `false` would poll without a pause
      // here.
      expectPositive(interval, `the result of the refetchEvery of "${name}"`);
      return interval as number;
    } catch (error) {
      this.report(error);
      return Infinity;
    }
  }
}
