import { combineEpics, createRuntime, ofType } from 'epic-runtime';
import type { Action } from 'redux';
import {
  catchError,
  delay,
  EMPTY,
  first,
  map,
  merge,
  mergeMap,
  NEVER,
  of,
  race,
  retry,
  switchMap,
  take,
  takeUntil,
  takeWhile,
  tap,
  type MonoTypeOperatorFunction,
  type Observable,
} from 'rxjs';
import { act, answer, fail } from '../support/fixtures';

type Actions = Observable<Action>;
type Epic = (action$: Actions, ...rest: never[]) => Actions;

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

/** The warnings for a root epic, once it has had the actions `a` and `b`. */
function adviceOn(epic: Epic, checks = true) {
  const warn = jest.spyOn(console, 'warn').mockImplementation();
  const runtime = createRuntime({
    reducer: (state = 0) => state,
    epic,
    checks,
    onError: jest.fn(),
  });
  for (const type of ['a', 'b']) {
    runtime.dispatch(act(type));
    jest.advanceTimersByTime(10);
  }
  runtime.dispose();
  return warn.mock.calls.map(([, text]) => text as string);
}

const on = (action$: Actions, type: string) => action$.pipe(ofType(type));
const load = () => of(act('loaded')).pipe(delay(1));
const crash = map((): Action => fail('crash'));
const swallow = catchError<Action, Actions>(() => EMPTY);

describe('an epic that completes', () => {
  it.each<[string, Epic]>([
    [
      'take(1)',
      (action$) =>
        action$.pipe(
          take(1),
          map(() => act('load')),
        ),
    ],
    ['first()', (action$) => on(action$, 'b').pipe(first(), mergeMap(load))],
    ['take(1) after its work', (action$) => on(action$, 'a').pipe(mergeMap(load), take(1))],
    [
      'take(1), whose work fails',
      (action$) => on(action$, 'a').pipe(take(1), mergeMap(load), crash, swallow),
    ],
    [
      'takeWhile',
      (action$) =>
        action$.pipe(
          ofType('a', 'b'),
          takeWhile(({ type }) => type === 'a'),
          mergeMap(load),
        ),
    ],
    ['a race', (action$) => race(on(action$, 'b'), on(action$, 'c')).pipe(take(1), mergeMap(load))],
    [
      'take(1), with a takeUntil inside',
      (action$) =>
        on(action$, 'a').pipe(
          take(1),
          switchMap(() => on(action$, 'c').pipe(takeUntil(on(action$, 'b')))),
        ),
    ],
  ])('gets no warning for %s', (_, epic) => {
    expect(adviceOn(epic)).toEqual([]);
  });

  it.each<[string, Epic]>([
    [
      'a catchError of late work',
      (action$) => on(action$, 'a').pipe(mergeMap(load), crash, swallow),
    ],
    [
      'a catchError around a merge',
      (action$) => merge(on(action$, 'a').pipe(crash), NEVER).pipe(swallow),
    ],
    [
      'a takeUntil',
      (action$) => on(action$, 'a').pipe(mergeMap(load), takeUntil(on(action$, 'b').pipe(take(1)))),
    ],
  ])('is pointed to %s', (_, epic) => {
    expect(adviceOn(epic)).toEqual([expect.stringContaining('has completed, so it hears no more')]);
  });
});

describe('an operator around combineEpics', () => {
  const all = combineEpics<Action, Action, unknown>(answer('a', 'c'), (action$) =>
    on(action$, 'b').pipe(crash),
  ) as Epic;
  const around =
    (operator: MonoTypeOperatorFunction<Action>): Epic =>
    (...given) =>
      all(...given).pipe(tap(String), operator);

  it.each([
    ['catchError', swallow],
    ['retry', retry<Action>()],
  ])('is pointed out once if it is %s, which gets no error', (_, operator) => {
    expect(adviceOn(around(operator))).toEqual([
      expect.stringMatching(/around combineEpics, which gets none of the parts' errors.*`onError`/),
    ]);
  });

  it.each<[string, Epic]>([
    ['there is none', all],
    ['it is takeUntil', around(takeUntil(NEVER))],
    ['it is mergeMap', around(mergeMap((action) => of(action)))],
    [
      'the parts are merged, and it gets their errors',
      (action$, ...rest) => all(action$.pipe(tap(String)), ...rest).pipe(retry()),
    ],
  ])('gets no warning if %s', (_, epic) => {
    expect(adviceOn(epic)).toEqual([]);
  });

  it('gets no warning if checks are off', () => {
    expect(adviceOn(around(swallow), false)).toEqual([]);
  });
});
