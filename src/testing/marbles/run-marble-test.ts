import { Subscription, type TeardownLogic } from 'rxjs';
import { TestScheduler, type RunHelpers } from 'rxjs/testing';
import { compareMarbles } from './compare-marbles.js';
import { compareSubscriptions } from './compare-subscriptions.js';
import type { MarbleTest } from './marble-types.js';
import type { MarbleEvent } from './parse-marble.js';
import { testDependencies } from '../test-dependencies.js';
import { blameCaller, blameCallerLater, TestFailure } from '../test-failure.js';
import { inAwaitedTime } from '../time/awaited-time.js';
import { holdRunMode } from '../time/hold-run-mode.js';
import { isNode } from '../time/node-module.js';
import { replaceProperty } from '../time/replace-property.js';
import { expectFreeClock, owningClock } from '../time/one-at-a-time.js';
import { MOST_STEPS, VirtualTime } from '../time/virtual-time.js';
import { watchPromises } from '../time/watch-promises.js';

/** A marble that the test expects, unless it left it out, and what came. */
interface Comparison {
  readonly subject: string;
  readonly field: string;
  readonly expected: readonly MarbleEvent[] | undefined;
  readonly actual: readonly MarbleEvent[];
}

/** A kind of marble test, set up in virtual time. */
export interface MarbleRun {
  /** What happens at `^`. */
  readonly start: () => TeardownLogic;
  /** Throws if what is under test failed unexpectedly. */
  readonly expectNoFailure: () => void;
  readonly comparisons: readonly Comparison[];
  readonly tolerance?: number | undefined;
}

/** A marble test whose fields have been checked. Either twin can run it. */
export interface MarblePlan {
  readonly test: MarbleTest<unknown>;
  readonly setUp: (time: VirtualTime, dependencies: unknown) => MarbleRun;
}

type Helper = (...parameters: never[]) => unknown;

/** Runs a test to its end at once, judges it, and stops its epics whatever the outcome. */
export function runMarbleTest(helper: Helper, plan: (name: string) => MarblePlan): void {
  blameCaller(helper, () => {
    const planned = plan(helper.name);
    expectFreeClock(helper.name);
    const time = new VirtualTime();

    const undo = new Subscription();
    try {
      const run = setUp(planned, time, holdRunMode(time, undo));
      const hasSetInterval = watchSetInterval(undo);
      let waitedAt: Error | undefined;
      const runToEnd = (): void => {
        time.runFrame(0);
        while (!time.atRest || time.nextFrame <= lastExpectedFrame(run))
          time.runFrame(time.nextFrame);
      };
      watchPromises(runToEnd, (site) => (waitedAt = site));
      time.expectNoMistake();
      expectNoPromise(time.promisedType, waitedAt);
      judge(run, time, hasSetInterval() ? REAL_INTERVAL : UNSEEN_WAIT);
      time.running.unsubscribe();
      // As `TestScheduler.run` does. It throws what went wrong as the epics were stopped.
      time.flush();
    } finally {
      try {
        time.running.unsubscribe();
      } finally {
        undo.unsubscribe();
      }
    }
  });
}

/** Gives a function that says whether `setInterval` was called, as RxJS does outside virtual time. */
function watchSetInterval(undo: Subscription): () => boolean {
  let wasCalled = false;
  const watched = new Proxy(setInterval, {
    apply(original, _, parameters) {
      wasCalled = true;
      return Reflect.apply(original, globalThis, parameters) as unknown;
    },
  });
  undo.add(replaceProperty(globalThis, 'setInterval', watched));
  return () => wasCalled;
}

/** As `runMarbleTest`, in virtual time that waits for Promises and owns the global timers. */
export function runMarbleTestAsync(
  helper: Helper,
  plan: (name: string) => MarblePlan,
): Promise<void> {
  const time = new VirtualTime();

  return blameCallerLater(helper, () => {
    const planned = plan(helper.name);
    return owningClock(helper.name, () =>
      inAwaitedTime(time, async (awaited, rxjs) => {
        const run = setUp(planned, time, rxjs);
        // A global timer that outlives the `!` doesn't keep the test going.
        const isBusy = (): boolean =>
          !time.atRest ||
          time.nextFrame <= lastExpectedFrame(run) ||
          (awaited.nextTimer < Infinity && !time.running.closed);
        try {
          await awaited.runAt(0, () => time.runFrame(0));
          while (!time.spoilt && isBusy()) await awaited.runNext();
          time.expectNoMistake();
          judge(run, time, isNode() ? undefined : UNSEEN_IO);
        } finally {
          time.running.unsubscribe();
        }
        // As `TestScheduler.run` does. It throws what went wrong as the epics were stopped.
        time.flush();
      }),
    );
  });
}

function setUp({ test, setUp }: MarblePlan, time: VirtualTime, rxjs: RunHelpers): MarbleRun {
  const span = TestScheduler.parseMarblesAsSubscriptions(test.subscription ?? null, true);
  // Scheduled before anything else, so that `^` hears its own frame and `!` doesn't.
  time.schedule(
    () => time.running.add(run.start()),
    Number.isFinite(span.subscribedFrame) ? span.subscribedFrame : 0,
  );
  if (span.unsubscribedFrame < Infinity)
    time.schedule(() => time.running.unsubscribe(), span.unsubscribedFrame);
  const run = setUp(time, testDependencies(test.dependencies, rxjs, time));
  return run;
}

/** Up to here an epic that keeps failing is tried again, even if nothing else is left to happen. */
function lastExpectedFrame({ comparisons, tolerance = 0 }: MarbleRun): number {
  const frames = comparisons.map(({ expected }) => expected?.at(-1)?.frame ?? -Infinity);
  return Math.max(...frames) + Math.min(tolerance, Number.MAX_VALUE);
}

function judge(run: MarbleRun, time: VirtualTime, hintIfMissing?: string): void {
  if (time.exhausted) {
    throw new TestFailure(
      `The test was still busy after ${MOST_STEPS} steps, at frame ${time.frame}: something such as an interval never ends.\n\n` +
        "Say when to stop, as in subscription: '^ 5s !'.",
    );
  }
  run.expectNoFailure();
  const { comparisons, tolerance } = run;
  for (const { subject, expected, actual } of comparisons) {
    if (expected) compareMarbles(subject, expected, actual, { tolerance, hintIfMissing });
  }
  if (!time.subscriptionChecks.length && comparisons.every(({ expected }) => !expected)) {
    const fields = comparisons.map(({ field }) => `\`${field}\``).join(' or ');
    throw new TestFailure(
      `This test expects nothing, so it can't fail. Give ${fields}; '' expects silence.`,
    );
  }
  // Last, as the least telling failure.
  time.subscriptionChecks.forEach(compareSubscriptions);
}

const ENDS_FIRST = 'Virtual time runs to its end before any Promise settles';
const USE_THE_TWIN =
  'If it waits for a Promise or for setTimeout, give the same test to expectEpicAsync or expectRuntimeAsync, or test in real time with createTestRuntime.';
const UNSEEN_WAIT = `${ENDS_FIRST}. ${USE_THE_TWIN}`;
const REAL_INTERVAL =
  'The code under test set a real timer with setInterval, which this helper does not wait for. The operators of a second copy of RxJS do that: look for one with `npm ls rxjs`. expectEpicAsync and expectRuntimeAsync can wait for such a timer.';
const UNSEEN_IO =
  "Virtual time doesn't wait for real I/O, such as fetch, IndexedDB, FileReader or Web Crypto, and only Node can tell when that has begun. If the code uses any, put it behind a dependency and fake that, or test in real time with createTestRuntime.";

function expectNoPromise(promisedType: string | undefined, waitedAt: Error | undefined): void {
  const options = waitedAt && { cause: waitedAt };
  if (promisedType !== undefined) {
    throw new TestFailure(
      `The work for "${promisedType}" returned a Promise. ${ENDS_FIRST}, so the result can never come.\n\n` +
        "Have the dependency return an Observable, such as cold('--x|', { x: result }), or test with createTestRuntime and waitFor.",
      options,
    );
  }
  if (waitedAt) {
    throw new TestFailure(
      `The code under test was left with a pending Promise. ${ENDS_FIRST}, so this test can't show all that the code does.\n\n${USE_THE_TWIN}`,
      options,
    );
  }
}
