import { Subject, Subscription, type Observable, type Observer, type TeardownLogic } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import { drawAligned, symbolsByFrame, type Symbols } from './draw-marbles.js';
import type { MarbleTest } from './marble-types.js';
import type { MarbleEvent } from './parse-marble.js';
import { strictEqual } from './strict-equal.js';
import { testDependencies } from './test-dependencies.js';
import { TestFailure } from './test-failure.js';

const MOST_STEPS = 100_000;

interface SubscriptionSpan {
  readonly subscribedFrame: number;
  readonly unsubscribedFrame: number;
}

/** What a kind of marble test does at `^`, and once virtual time has run out. */
interface MarbleRun {
  readonly start: () => TeardownLogic;
  readonly judge: () => void;
}

/** One run of a marble test: RxJS's `TestScheduler`, with an end to endless work. */
export class VirtualTime extends TestScheduler {
  /** Errors that fail the test even if the epic under test catches them. */
  readonly mistakes: unknown[] = [];
  begun = false;
  private steps = 0;
  private promisedType: string | undefined;
  private readonly spans: [actual: SubscriptionSpan[], expected: SubscriptionSpan[]][];

  constructor() {
    const spans: VirtualTime['spans'] = [];
    // Only `expectSubscriptions` comes here. It is judged last, as the least telling failure.
    super(
      (actual: SubscriptionSpan[], expected: SubscriptionSpan[]) =>
        void spans.push([actual, expected]),
    );
    this.spans = spans;
  }

  // Past the limit nothing more is scheduled. A throw could be caught by the epic under test.
  override schedule: TestScheduler['schedule'] = (...parameters) =>
    this.step() ? super.schedule(...parameters) : new Subscription();

  /** Counts a step, and says whether the test may go on. */
  step(): boolean {
    return ++this.steps <= MOST_STEPS;
  }

  /** Notes work that can't be waited for. */
  readonly promised = (type: string): void => {
    this.promisedType ??= type;
  };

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

  /** Runs a test, judges it, and stops its epics whatever the verdict. */
  runTest(test: MarbleTest<unknown>, setUp: (dependencies: unknown) => MarbleRun): void {
    this.run((rxjs) => {
      const running = new Subscription();
      const span = TestScheduler.parseMarblesAsSubscriptions(test.subscription ?? null, true);
      // Scheduled before anything else, so that `^` hears its own frame and `!` doesn't.
      this.schedule(
        () => running.add(start()),
        Number.isFinite(span.subscribedFrame) ? span.subscribedFrame : 0,
      );
      if (span.unsubscribedFrame < Infinity)
        this.schedule(() => running.unsubscribe(), span.unsubscribedFrame);
      const { start, judge } = setUp(testDependencies(test.dependencies, rxjs, this));
      try {
        this.begun = true;
        rxjs.flush();
        this.expectFinished();
        judge();
      } finally {
        running.unsubscribe();
      }
    });
  }

  /** Throws if the run didn't show all that the epics would do. */
  private expectFinished(): void {
    if (this.mistakes.length) throw this.mistakes[0];
    if (this.promisedType !== undefined) {
      throw new TestFailure(
        `The work for "${this.promisedType}" returned a Promise. Virtual time runs to its end before any Promise settles, so the result can never come.\n\n` +
          "Have the dependency return an Observable, such as cold('--x|', { x: result }), or test with createTestRuntime and waitFor.",
      );
    }
    if (this.steps > MOST_STEPS) {
      throw new TestFailure(
        `The test was still busy after ${MOST_STEPS} steps, at frame ${this.frame}: something such as an interval never ends.\n\n` +
          "Say when to stop, as in subscription: '^ 5s !'.",
      );
    }
  }

  /** Throws if an `expectSubscriptions` failed, or if the test expected nothing at all. */
  expectSubscriptionsMet(otherExpectations: readonly unknown[], fields: string): void {
    if (!this.spans.length && otherExpectations.every((marble) => marble === undefined)) {
      throw new TestFailure(
        `This test expects nothing, so it can't fail. Give ${fields}; '' expects silence.`,
      );
    }
    for (const [actual, expected] of this.spans) {
      if (strictEqual(actual, expected)) continue;
      const rows = [...padded(expected), ...padded(actual)];
      const { lines } = drawAligned(rows);
      const label = (row: number): string =>
        row < padded(expected).length ? 'expected:' : 'actual:  ';
      throw new TestFailure(
        `The subscriptions differ.\n\n${lines.map((line, row) => `${label(row)} ${line}`).join('\n')}`,
      );
    }
  }
}

/** A row for each subscription, and an empty one for none. */
function padded(spans: readonly SubscriptionSpan[]): Symbols[] {
  if (!spans.length) return [new Map()];
  return spans.map(({ subscribedFrame, unsubscribedFrame }) =>
    symbolsByFrame([
      [subscribedFrame, '^'],
      ...(unsubscribedFrame < Infinity ? [[unsubscribedFrame, '!'] as const] : []),
    ]),
  );
}
