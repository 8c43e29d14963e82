import { Subject, Subscription, type Observable, type Observer } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import type { SubscriptionCheck, SubscriptionSpan } from '../marbles/compare-subscriptions.js';
import type { MarbleEvent } from '../marbles/parse-marble.js';

export const MOST_STEPS = 100_000;

/** The time of one run: RxJS's `TestScheduler`, frame by frame, with an end to endless work. */
export class VirtualTime extends TestScheduler {
  /** What `expectSubscriptions` was asked. */
  readonly subscriptionChecks: readonly SubscriptionCheck[];
  /** Ends what is under test. */
  readonly running = new Subscription();
  private readonly mistakes: unknown[] = [];
  private stepsTaken = 0;
  private place: 'before the start' | 'in a frame' | 'between frames' = 'before the start';
  private firstPromised: string | undefined;
  /** When the epics that keep failing are due to be tried again. */
  private readonly retryFrames = new Set<number>();

  /** `onSchedule` gets the frame of each piece of work that is scheduled, global timers included. */
  constructor(readonly onSchedule: (frame: number) => void = () => undefined) {
    const checks: SubscriptionCheck[] = [];
    super(
      (actual: SubscriptionSpan[], expected: SubscriptionSpan[]) =>
        void checks.push({ actual, expected }),
    );
    this.subscriptionChecks = checks;
  }

  // Past the limit nothing more is scheduled. A throw could be caught by the epic under test.
  override schedule: TestScheduler['schedule'] = (work, delay = 0, state) => {
    if (!this.step()) return new Subscription();
    this.onSchedule(this.frame + delay);
    return super.schedule(work, delay, state);
  };

  get begun(): boolean {
    return this.place !== 'before the start';
  }

  get steps(): number {
    return this.stepsTaken;
  }

  /** Whether the run has been cut off as endless. */
  get exhausted(): boolean {
    return this.stepsTaken > MOST_STEPS;
  }

  /** Whether the run has failed already, so that there is no point in going on. */
  get spoilt(): boolean {
    return this.exhausted || this.mistakes.length > 0;
  }

  /** The type of the first request whose work returned a Promise. */
  get promisedType(): string | undefined {
    return this.firstPromised;
  }

  /** When the next scheduled work is due, or `Infinity`. */
  get nextFrame(): number {
    return this.actions[0]?.delay ?? Infinity;
  }

  /** Whether nothing is scheduled but new tries of epics that keep failing, which never end. */
  get atRest(): boolean {
    return this.actions.every(({ delay }) => this.retryFrames.has(delay));
  }

  /** Counts a step, and says whether the test may go on. */
  step(): boolean {
    return ++this.stepsTaken <= MOST_STEPS;
  }

  /** Counts what a Promise set off. A loop of Promises schedules nothing, and has to be stopped. */
  stepIfBetweenFrames(): void {
    if (this.place === 'between frames' && !this.step()) this.running.unsubscribe();
  }

  /** Does all that is due up to this frame. */
  runFrame(frame: number): void {
    this.place = 'in a frame';
    this.maxFrames = frame;
    try {
      this.flush();
    } finally {
      this.maxFrames = Infinity;
      this.place = 'between frames';
    }
  }

  /** Sets the time forward. Nothing may be due before that frame. */
  moveTo(frame: number): void {
    this.frame = Math.max(this.frame, frame);
  }

  /** Notes an error that fails the test even if the epic under test catches it. */
  readonly noteMistake = (error: unknown): void => {
    this.mistakes.push(error);
  };

  /** Throws the first of those errors. */
  expectNoMistake(): void {
    if (this.mistakes.length) throw this.mistakes[0];
  }

  /** Notes that a request's work returned a Promise. */
  readonly notePromised = (type: string): void => {
    this.firstPromised ??= type;
    this.stepIfBetweenFrames();
  };

  /** Notes that a failed epic will be tried again after this delay. */
  noteRetry(delay: number): void {
    this.retryFrames.add(this.frame + delay);
  }

  /** Plays events as a hot stream. Within a frame, streams go in the order of these calls. */
  play<Value>(events: readonly MarbleEvent[]): Observable<Value> {
    const subject = new Subject<Value>();
    for (const { frame, kind, value } of events) {
      if (frame < 0) continue;
      this.schedule(() => {
        if (kind === 'value') subject.next(value as Value);
        else if (kind === 'error') subject.error(value);
        else subject.complete();
      }, frame);
    }
    return subject.asObservable();
  }

  /** An observer that writes down what it gets and when, up to `most` values. */
  recorder(events: MarbleEvent[], most = Infinity): Observer<unknown> {
    return {
      next: (value) =>
        events.length < most && events.push({ frame: this.frame, kind: 'value', value }),
      error: (value: unknown) => events.push({ frame: this.frame, kind: 'error', value }),
      complete: () => events.push({ frame: this.frame, kind: 'complete' }),
    };
  }
}
