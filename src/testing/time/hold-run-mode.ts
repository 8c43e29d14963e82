import type { Subscription } from 'rxjs';
import { animationFrameProvider } from 'rxjs/internal/scheduler/animationFrameProvider';
import { dateTimestampProvider } from 'rxjs/internal/scheduler/dateTimestampProvider';
import { immediateProvider } from 'rxjs/internal/scheduler/immediateProvider';
import { intervalProvider } from 'rxjs/internal/scheduler/intervalProvider';
import { performanceTimestampProvider } from 'rxjs/internal/scheduler/performanceTimestampProvider';
import { timeoutProvider } from 'rxjs/internal/scheduler/timeoutProvider';
import { TestScheduler, type RunHelpers } from 'rxjs/testing';
import { isFakeTimer, newTimerId } from './fake-clock.js';
import { replaceProperty } from './replace-property.js';
import { isOutsideTests } from './test-context.js';

type TimerFunctions = Record<string, ((...parameters: unknown[]) => unknown) | undefined>;

/** Where RxJS gets its time from, each with the kind of timer that it sets. */
const PROVIDERS: readonly (readonly [{ delegate: unknown }, string?])[] = [
  [animationFrameProvider],
  [dateTimestampProvider],
  [performanceTimestampProvider],
  [immediateProvider, 'Immediate'],
  [intervalProvider, 'Interval'],
  [timeoutProvider, 'Timeout'],
];

/**
 * Keeps what `scheduler.run` sets up in place until `undo` ends, since `run` can't await.
 *
 * This is the one place that reaches into RxJS. Its operators would also work on the fake
 * `setInterval`, but there fractions of a frame, zero delays and the order within a frame all come
 * out differently, and an async test would disagree with its synchronous twin.
 */
export function holdRunMode(scheduler: TestScheduler, undo: Subscription): RunHelpers {
  const { helpers, delegates } = scheduler.run((given) => ({
    helpers: given,
    delegates: PROVIDERS.map(([{ delegate }]) => delegate),
  }));
  PROVIDERS.forEach(([provider, kind], index) => {
    const given = delegates[index];
    let delegate: unknown = kind ? withUniqueIds(given as TimerFunctions, kind) : given;
    Object.defineProperty(provider, 'delegate', {
      // With no delegate, RxJS uses real timers.
      get: () => (isOutsideTests() ? undefined : delegate),
      set: (next) => void (delegate = next),
    });
    undo.add(() => {
      Object.defineProperty(provider, 'delegate', { value: undefined, writable: true });
    });
  });
  undo.add(replaceProperty(TestScheduler, 'frameTimeFactor', 1));
  undo.add(replaceProperty(scheduler, 'runMode', true));
  return helpers;
}

/** RxJS numbers each test's timers from 1, so one that an old test left could cancel a new one. */
function withUniqueIds(delegate: TimerFunctions, kind: string): TimerFunctions {
  const [set, clear] = [`set${kind}`, `clear${kind}`];
  const handles = new Map<unknown, unknown>();
  return {
    [set](handler, delay) {
      const id = newTimerId();
      // As a real timer does, it makes a number of its delay, and takes NaN as none.
      handles.set(id, delegate[set]?.(handler, Number(delay) || 0));
      return id;
    },
    [clear](id) {
      if (isFakeTimer(id)) delegate[clear]?.(handles.get(id));
      else if (kind !== 'Immediate') clearTimeout(id as number);
      handles.delete(id);
    },
  };
}
