/** Of the timers that are due in one frame, those of an earlier kind go first. */
const KINDS = ['immediate', 'timer', 'idle'] as const;
/** Real timers have small ids, and those of the runners' fakes start at 1e12. */
const FIRST_ID = 2e12;
// On the global object, since the ESM and CommonJS builds may both be loaded.
const LAST_ID = Symbol.for('epic-runtime.testing.lastTimerId');
const host = globalThis as { [LAST_ID]?: number };

/** What a timer is asked to do. */
export interface TimerPlan {
  readonly kind: (typeof KINDS)[number];
  readonly delay: number;
  /** The time between its runs, if it repeats. */
  readonly every?: number;
  readonly run: () => void;
}

interface Timer {
  readonly id: number;
  readonly frame: number;
  readonly plan: TimerPlan;
}

/** An id that no other test has used, so that one which is kept from an old test cancels nothing. */
export function newTimerId(): number {
  return (host[LAST_ID] = (host[LAST_ID] ?? FIRST_ID) + 1);
}

/** Whether a timer's handle came from this test or an earlier one. */
export function isFakeTimer(handle: unknown): boolean {
  return Number(handle) > FIRST_ID;
}

/**
 * The timers behind the fake `setTimeout` and its kin. It counts in frames. @sinonjs/fake-timers
 * isn't used, since it needs a polyfill in a browser's bundle and gives each test the same ids.
 */
export class FakeClock {
  #frame = 0;
  /** In the order in which they will run. */
  readonly #timers: Timer[] = [];
  #isInTimer = false;

  constructor(private readonly onSet: (frame: number) => void) {}

  get frame(): number {
    return this.#frame;
  }

  /** When the next timer is due, or `Infinity`. */
  get nextFrame(): number {
    return this.#timers[0]?.frame ?? Infinity;
  }

  /** Sets the time. No timer may be due before it. */
  moveTo(frame: number): void {
    this.#frame = Math.floor(frame);
  }

  /** Starts a timer. One that a timer sets waits for a frame at least, so a chain lets time pass. */
  set(id: number, plan: TimerPlan): void {
    const frame = this.#frame + (plan.delay || (this.#isInTimer ? 1 : 0));
    const goesFirst = (other: Timer): boolean =>
      (other.frame - frame || KINDS.indexOf(other.plan.kind) - KINDS.indexOf(plan.kind)) <= 0;
    let place = this.#timers.length;
    while (place && !goesFirst(this.#timers[place - 1] as Timer)) place--;
    this.#timers.splice(place, 0, { id, frame, plan });
    this.onSet(frame);
  }

  clear(id: number): void {
    const place = this.#timers.findIndex((timer) => timer.id === id);
    if (place >= 0) this.#timers.splice(place, 1);
  }

  runNext(): void {
    const timer = this.#timers.shift();
    if (!timer) return;
    const { id, frame, plan } = timer;
    this.#frame = frame;
    if (plan.every !== undefined) this.set(id, { ...plan, delay: plan.every });
    this.#isInTimer = true;
    try {
      plan.run();
    } finally {
      this.#isInTimer = false;
    }
  }
}
