import { promiseHooks } from 'node:v8';
import { expectEpic, expectEpicAsync } from 'epic-runtime/testing';
import type { Action } from 'redux';
import * as rx from 'rxjs';
import { act } from '../../support/fixtures';

const [a, b] = [act('a'), act('b')];
const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
const delayed = (action$: rx.Observable<Action>) => action$.pipe(rx.delay(2));
const aThenLater = { actions: ['a', { a }], expected: ['--a', { a }] } as const;

describe('a timer that code from outside sets while a test runs', () => {
  it.each<[string, (ms: number, callback: () => void) => () => void]>([
    ['setTimeout', (ms, callback) => clearTimeout.bind(undefined, setTimeout(callback, ms))],
    [
      "RxJS's timer",
      (ms, callback) => {
        const subscription = rx.timer(ms).subscribe(callback);
        return () => subscription.unsubscribe();
      },
    ],
  ])('stays a real one: %s', async (_, set) => {
    const inAnHour = jest.fn();
    const test = expectEpicAsync(delayed, aThenLater);
    // The clock is the test's by now, and this code isn't.
    const cancel = set(3_600_000, inAnHour);
    await Promise.all([test, new Promise<void>((resolve) => set(5, resolve))]);
    cancel();
    expect(inAnHour).not.toHaveBeenCalled();
  });
});

describe('a handle that is left from an earlier test cancels nothing', () => {
  it('of setTimeout', async () => {
    let kept: ReturnType<typeof setTimeout> | undefined;
    const keep = () => rx.defer(() => ((kept = setTimeout(() => undefined, 1)), rx.NEVER));
    await expectEpicAsync(keep, { expected: '' });

    const epic = () =>
      rx.defer(async () => {
        const sleeping = sleep(5);
        clearTimeout(kept);
        await sleeping;
        return b;
      });
    await expectEpicAsync(epic, { expected: ['5ms (b|)', { b }] });
  });

  it.each<(epic: never, test: never) => unknown>([expectEpic, expectEpicAsync])(
    "of RxJS's scheduler, in %p",
    async (expectIt) => {
      let kept: rx.Subscription | undefined;
      const keep = () => rx.defer(() => ((kept = rx.interval(1).subscribe()), rx.NEVER));
      // The interval never ends, so that test fails and leaves it behind.
      const failing = () => rx.merge(keep(), rx.timer(1).pipe(rx.tap(leaveByThrowing)));
      await expect(
        Promise.resolve().then(() => expectIt(failing as never, { expected: '' } as never)),
      ).rejects.toThrow();

      const cancel = rx.defer(() => (kept!.unsubscribe(), rx.EMPTY));
      const epic = () => rx.merge(rx.timer(5).pipe(rx.map(() => b)), cancel);
      await expectIt(epic as never, { expected: ['5ms (b|)', { b }] } as never);
    },
  );

  function leaveByThrowing() {
    rx.asyncScheduler.schedule(() => {
      throw new Error('The end');
    });
  }
});

it('a real timer from before the test can be cleared in it', async () => {
  const fired = jest.fn();
  const [timer, ofRxjs] = [setTimeout(fired, 1), rx.timer(1).subscribe(fired)];
  const epic = () => rx.defer(() => (clearTimeout(timer), ofRxjs.unsubscribe(), rx.NEVER));
  await expectEpicAsync(epic, { expected: '' });
  await sleep(5);
  expect(fired).not.toHaveBeenCalled();
});

it("does without the engine's Promise hooks where they throw, as Bun's do", () => {
  const then: unknown = Reflect.get(Promise.prototype, 'then');
  jest.spyOn(promiseHooks, 'onInit').mockImplementation(() => {
    throw new Error('Not implemented');
  });
  expectEpic(delayed, aThenLater);
  expect(Reflect.get(Promise.prototype, 'then')).toBe(then);
});

describe('an epic whose operators come from a second copy of RxJS', () => {
  let other: typeof rx;
  jest.isolateModules(() => void (other = jest.requireActual('rxjs')));
  const epic = (action$: rx.Observable<Action>) => other.from(action$).pipe(other.delay(2));

  it('is waited for by an async test', () => expectEpicAsync(epic, aThenLater));

  it('is named as a cause by a synchronous one', () => {
    expect(() => expectEpic(epic, aThenLater)).toThrow('a second copy of RxJS');
  });
});
