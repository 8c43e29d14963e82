import type { Subscription } from 'rxjs';
import { mistake } from '../../base/mistake.js';
import { isFakeTimer, newTimerId, type FakeClock, type TimerPlan } from './fake-clock.js';
import { LONGEST_DELAY, RealDate, realNow, unfaked } from './real-timers.js';
import { replaceProperty } from './replace-property.js';
import { isOutsideTests } from './test-context.js';

type Callback = (...parameters: unknown[]) => unknown;
type Host = { process?: { nextTick?: unknown } } & Record<string, unknown>;

const AN_HOUR = 3_600_000;
const ANIMATION_FRAME = 16;
const PROMISIFY = Symbol.for('nodejs.util.promisify.custom');

/** Lays fake timers over the global ones, be they real or a runner's fakes, until `undo` ends. */
export function fakeGlobals(clock: FakeClock, undo: Subscription): void {
  const host = globalThis as Host;
  // A date that the test has set with its runner is kept. Any other would differ from run to run.
  const origin = Math.abs(Date.now() - realNow()) > AN_HOUR ? Math.floor(Date.now()) : 0;
  fakeTimers(host, clock, undo);

  const FakeDate = fakeDate(() => origin + clock.frame);
  undo.add(replaceProperty(host, 'Date', FakeDate));
  undo.add(replaceProperty(performance, 'now', () => clock.frame));
  if (typeof AbortSignal === 'function') undo.add(replaceProperty(AbortSignal, 'timeout', timeout));
  // Jest fakes these two as well, and nobody would run what they queue.
  undo.add(replaceProperty(host, 'queueMicrotask', unfaked(host, 'queueMicrotask')));
  if (host.process)
    undo.add(replaceProperty(host.process, 'nextTick', unfaked(host.process, 'nextTick')));
}

function fakeTimers(host: Host, clock: FakeClock, undo: Subscription): void {
  // In a browser, and in jsdom, a timer's handle is a number.
  const hasNodeHandles = !('document' in host) && host.process !== undefined;

  /** Fakes a pair of functions. Code from outside the test still gets the ones that were there. */
  function fake(
    setName: string,
    clearName: string,
    planOf: (callback: Callback, ...rest: unknown[]) => TimerPlan,
  ): void {
    const [realSet, realClear] = [host[setName], host[clearName]];
    if (typeof realSet !== 'function' || typeof realClear !== 'function') return;

    function set(callback: unknown, ...rest: unknown[]): unknown {
      if (isOutsideTests()) return (realSet as Callback).call(host, callback, ...rest);
      if (typeof callback !== 'function') throw mistake(`a function for ${setName}`, callback);
      const [id, plan] = [newTimerId(), planOf(callback as Callback, ...rest)];
      clock.set(id, plan);
      return hasNodeHandles && setName.startsWith('set') ? nodeHandle(clock, id, plan) : id;
    }
    function clear(handle: unknown): void {
      if (isFakeTimer(handle)) clock.clear(Number(handle));
      else (realClear as Callback).call(host, handle);
    }
    const promised = (...rest: unknown[]): Promise<unknown> =>
      new Promise((resolve) => set(resolve, ...rest));

    undo.add(replaceProperty(host, setName, Object.assign(set, { [PROMISIFY]: promised })));
    undo.add(replaceProperty(host, clearName, clear));
  }

  const timer = (callback: Callback, delay?: unknown, ...values: unknown[]): TimerPlan => ({
    kind: 'timer',
    delay: wholeDelay(delay),
    run: () => callback(...values),
  });
  fake('setTimeout', 'clearTimeout', timer);
  fake('setInterval', 'clearInterval', (callback, delay, ...values) => ({
    ...timer(callback, delay, ...values),
    every: Number.isFinite(Number(delay)) ? wholeDelay(delay) : 1,
  }));
  fake('setImmediate', 'clearImmediate', (callback, ...values) => ({
    ...timer(callback, 0, ...values),
    kind: 'immediate',
  }));
  fake('requestAnimationFrame', 'cancelAnimationFrame', (callback) =>
    timer(() => callback(clock.frame), ANIMATION_FRAME - (clock.frame % ANIMATION_FRAME)),
  );
  fake('requestIdleCallback', 'cancelIdleCallback', (callback, options) => {
    const timeRemaining = (): number => (clock.nextFrame < Infinity ? 50 : 0);
    const delay = (options as IdleRequestOptions | undefined)?.timeout;
    return { ...timer(callback, delay, { didTimeout: true, timeRemaining }), kind: 'idle' };
  });
}

function wholeDelay(given: unknown): number {
  const delay = typeof given === 'string' ? parseInt(given, 10) : Math.trunc(Number(given));
  if (!Number.isFinite(delay)) return 0;
  return delay > LONGEST_DELAY ? 1 : Math.max(0, delay);
}

/** What Node's timer functions return in place of a number. */
function nodeHandle(clock: FakeClock, id: number, plan: TimerPlan): object {
  let hasRef = true;
  const handle: object = {
    ref: () => ((hasRef = true), handle),
    unref: () => ((hasRef = false), handle),
    hasRef: () => hasRef,
    refresh() {
      clock.clear(id);
      clock.set(id, plan);
      return handle;
    },
    [Symbol.toPrimitive]: () => id,
  };
  return handle;
}

/** It makes real dates, so they outlive the test. Only the present time is another. */
function fakeDate(now: () => number): DateConstructor {
  // A function of its own, so that a spy on `Date.now` is laid on it and not on the real one.
  function FakeDate(...values: unknown[]): unknown {
    const target = new.target as typeof FakeDate | undefined;
    if (!target) return new RealDate(now()).toString();
    return Reflect.construct(RealDate, values.length ? values : [now()], target);
  }
  Object.setPrototypeOf(FakeDate, RealDate);
  return Object.assign(FakeDate, { prototype: RealDate.prototype, now }) as never;
}

/** `AbortSignal.timeout`, whose own timer isn't a global one. */
function timeout(delay: number): AbortSignal {
  const controller = new AbortController();
  const reason = new DOMException('The operation timed out.', 'TimeoutError');
  setTimeout(() => controller.abort(reason), delay);
  return controller.signal;
}
