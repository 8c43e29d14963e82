import {
  asyncEpic,
  createEffect,
  createRuntime,
  defineModule,
  ofType,
  tracked,
  type AsyncFailure,
} from 'epic-runtime';
import type { Action } from 'redux';
import { delay, map, mergeMap, timer } from 'rxjs';
import { createAsyncAction, getType, isActionOf } from 'typesafe-actions';
import { act, answer, collect, counter, inVirtualTime, log, start } from '../support/fixtures';

const toast = createEffect('toast')<string>();

describe('an effect', () => {
  it('passes middleware, even as a copy, and reaches epics, action$ and effect$ but no reducer', () => {
    const passed: unknown[] = [];
    const runtime = createRuntime({
      modules: [log, defineModule({ name: 'm', epic: answer('toast', 'shown') })],
      middleware: [
        () => (next) => (action) => (passed.push(action), next(JSON.parse(JSON.stringify(action)))),
      ],
    });
    const [actions, effects] = [collect(runtime.action$), collect(runtime.effect$)];
    const listener = jest.fn();
    runtime.subscribe(listener);
    runtime.dispatch(toast('hi'));
    expect([passed, actions]).toEqual([[toast('hi'), act('shown')], passed]);
    expect([effects, runtime.getState().log]).toEqual([[toast('hi')], ['shown']]);
    expect(listener).toHaveBeenCalledTimes(1);
  });

  it("isn't kept for late subscribers", () => {
    const { runtime } = start([]);
    runtime.dispatch(toast('early'));
    expect(collect(runtime.effect$)).toEqual([]);
  });

  it('has a typesafe-actions creator', () => {
    expect([getType(toast), isActionOf(toast, toast('hi')), toast('hi').payload]).toEqual([
      'toast',
      true,
      'hi',
    ]);
  });
});

describe('trace$', () => {
  const load = createAsyncAction('load', 'loaded', 'failed')<number, number, AsyncFailure>();
  const feature = defineModule({
    name: 'feature',
    epics: {
      now: answer('a', 'b'),
      load: asyncEpic(load, (ms) => timer(ms), { concurrency: 'concat' }),
      tracked: (action$) =>
        action$.pipe(
          ofType('track'),
          mergeMap(() => tracked(action$, timer(3).pipe(map(() => toast('hi'))))),
        ),
      untracked: (action$) =>
        action$.pipe(
          ofType('wait'),
          delay(3),
          map(() => act('waited')),
        ),
    },
  });

  function traceOf(...actions: Action[]) {
    return inVirtualTime(({ flush }) => {
      const { runtime } = start([feature, counter('one', 'a', 'b'), counter('two', 'b')]);
      const trace = collect(runtime.trace$);
      actions.forEach(runtime.dispatch);
      flush();
      return trace;
    });
  }

  it('gives the cause, the epic and the changed slices of synchronous output', () => {
    expect(traceOf(act('a'))).toStrictEqual([
      { id: 1, time: 0, action: act('a'), changed: ['one'] },
      {
        id: 2,
        time: 0,
        action: act('b'),
        cause: 1,
        module: 'feature',
        epic: 'now',
        changed: ['one', 'two'],
      },
    ]);
  });

  it('ties each result of an asyncEpic to its own request', () => {
    expect(traceOf(load.request(5), load.request(2)).slice(2)).toMatchObject([
      { time: 5, cause: 1, epic: 'load', changed: [] },
      { time: 7, cause: 2, epic: 'load', changed: [] },
    ]);
  });

  it('knows the cause of tracked output, and guesses none for the rest', () => {
    expect(
      traceOf(act('track'), act('wait'))
        .slice(2)
        .map(({ epic, cause }) => [epic, cause]),
    ).toEqual([
      ['tracked', 1],
      ['untracked', undefined],
    ]);
  });

  it("doesn't read the clock without a subscriber", () => {
    const { runtime } = start([feature]);
    const now = jest.spyOn(Date, 'now');
    runtime.dispatch(act('a'));
    const without = now.mock.calls.length;
    runtime.trace$.subscribe();
    runtime.dispatch(act('a'));
    expect([without, now.mock.calls.length]).toEqual([0, 2]);
  });
});

it("traces an epic's output to it, also when middleware renames that output", () => {
  const runtime = createRuntime({
    modules: [defineModule({ name: 'm', epic: answer('a', 'b') })],
    middleware: [
      () => (next) => (action) => next((action as Action).type === 'b' ? act('c') : action),
    ],
  });
  const trace = collect(runtime.trace$);
  runtime.dispatch(act('a'));
  expect(trace[1]).toMatchObject({ action: act('c'), cause: 1, epic: 'm' });
});
