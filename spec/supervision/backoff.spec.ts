import { combineEpics, defineModule, ofType } from 'epic-runtime';
import type { Action } from 'redux';
import {
  concat,
  debounceTime,
  defer,
  delay,
  distinctUntilChanged,
  EMPTY,
  filter,
  finalize,
  ignoreElements,
  map,
  merge,
  mergeMap,
  of,
  retry,
  skip,
  startWith,
  Subject,
  switchMap,
  take,
  takeUntil,
  tap,
  timer,
  withLatestFrom,
  type Observable,
} from 'rxjs';
import { act, answer, counter, fail, start } from '../support/fixtures';

type Actions = Observable<Action>;
type States = Observable<{ token: number; ticks: number; edits: number }>;
type Epic = (action$: Actions, state$: States) => Actions;

beforeEach(() => {
  jest.useFakeTimers();
  jest.spyOn(Math, 'random').mockReturnValue(0);
});
afterEach(() => jest.useRealTimers());

const is = (wanted: string) => filter(({ type }: Action) => type === wanted);
const failIn = (ms: number) => timer(ms).pipe(map(() => fail('down')));
const later = (ms: number, ...types: string[]) => timer(ms).pipe(mergeMap(() => types.map(act)));

function run(epic: Epic, others: Record<string, Epic> = {}) {
  const { runtime, reports } = start([
    counter('token', 'refreshed'),
    counter('ticks', 'tick'),
    counter('edits', 'click'),
    counter('prices', 'price'),
    defineModule({ name: 'm', epics: { epic, ...others } }),
  ]);
  /** Dispatches the types, `times` times, each time after `ms`. */
  function every(ms: number, times: number, ...types: string[]) {
    for (let n = 0; n < times; n++) {
      jest.advanceTimersByTime(ms);
      for (const type of types) runtime.dispatch(act(type));
    }
  }
  return { runtime, reports, every, waits: () => reports.flatMap(({ retryIn }) => retryIn ?? []) };
}

describe('a feed that works between malformed messages loses no good one', () => {
  const parse = map((text: string) => ({ type: 'price', payload: JSON.parse(text) as number }));

  it.each([
    [1000, '1111111{'],
    [10, '11{'],
    [100, '111{{{'],
  ])('with a message every %i ms, in the rhythm %s', (ms, rhythm) => {
    const feed$ = new Subject<string>();
    const { runtime, waits } = run(() => feed$.pipe(parse, startWith(act('connecting'))));
    for (const text of ['{', ...rhythm.repeat(20).split('')]) {
      jest.advanceTimersByTime(ms);
      feed$.next(text);
    }
    expect([runtime.getState().prices, waits()]).toEqual([20 * rhythm.indexOf('{'), []]);
  });

  it('as a part of a combined epic', () => {
    const feed$ = new Subject<string>();
    const { runtime } = run(combineEpics(() => feed$.pipe(parse)) as never);
    for (let n = 1; n <= 40; n++) {
      jest.advanceTimersByTime(100);
      feed$.next(n % 4 ? '1' : '{');
    }
    expect(runtime.getState().prices).toBe(30);
  });
});

describe('a connection that keeps failing backs off', () => {
  const growing = [1000, 2000, 4000, 8000, 16_000];

  it.each<[string, Actions]>([
    [
      'connecting and connected',
      concat(of(act('connecting')), later(50, 'connected'), failIn(250)),
    ],
    ['a handshake', concat(later(50, 'connected'), later(50, 'signed in'), failIn(200))],
    [
      'one type as it opens and closes',
      concat(
        later(50, 'is'),
        later(250, 'is'),
        defer(() => fail('down')),
      ),
    ],
    [
      'one type for each step',
      concat(of(act('is')), later(50, 'is'), later(50, 'is'), failIn(200)),
    ],
    [
      'connecting for each try of its own',
      concat(of(act('connecting')), failIn(100)).pipe(retry(2)),
    ],
    ['many actions at once', concat(later(50, 'price', 'price', 'price'), failIn(250))],
  ])('though it emits %s', (_, socket$) => {
    const { waits } = run(() => socket$);
    jest.advanceTimersByTime(20_000);
    expect(waits()).toEqual(growing);
  });

  it('though it answers a late answer to its own start-up action', () => {
    const { reports } = run(
      (action$) =>
        action$.pipe(
          ofType('ticket'),
          switchMap(() => failIn(300)),
          startWith(act('connecting')),
        ),
      { tickets: (action$) => answer('connecting', 'ticket')(action$).pipe(delay(20)) },
    );
    jest.advanceTimersByTime(60_000);
    expect(reports.length).toBeLessThan(10);
  });

  const socket$ = concat(later(100, 'connected'), failIn(200));
  const connect = switchMap(() => socket$);
  const tokenOf = (state$: States) => state$.pipe(map(({ token }) => token));

  describe.each([50, 1000])('with an unrelated change every %i ms, if it', (ms) => {
    it.each<[string, Epic]>([
      ['follows a token', (_, state$) => tokenOf(state$).pipe(distinctUntilChanged(), connect)],
      [
        'follows settings once signed in',
        (_, state$) =>
          state$.pipe(
            filter(({ token }) => token >= 0),
            map(({ token }) => ({ token })),
            distinctUntilChanged((a, b) => a.token === b.token),
            connect,
          ),
      ],
      ['takes a token once', (_, state$) => state$.pipe(take(1), connect)],
      [
        'reads the latest token',
        (_, state$) => socket$.pipe(withLatestFrom(tokenOf(state$), (action) => action)),
      ],
      [
        'looks at every action for a sign-out',
        (action$) => socket$.pipe(takeUntil(action$.pipe(is('out')))),
      ],
      [
        'logs every action',
        (action$) => merge(socket$, action$.pipe(tap(String), ignoreElements())),
      ],
    ])('%s', (_, epic) => {
      const { reports, every, waits } = run(epic);
      every(ms, 60_000 / ms, 'tick');
      expect([reports.length < 10, waits().at(-1)]).toEqual([true, 30_000]);
    });
  });

  it('but tries each new token at once', () => {
    const tried = new Set<number>();
    const { runtime, every } = run((_, state$) =>
      tokenOf(state$).pipe(
        distinctUntilChanged(),
        tap((token) => tried.add(token)),
        connect,
      ),
    );
    for (let token = 1; token <= 6; token++) {
      every(5000, 1, 'refreshed');
      expect(tried).toContain(runtime.getState().token);
    }
  });
});

describe('each click is heard at once, though its work fails, in a busy app,', () => {
  let heard: number;
  const save = () => (heard++, failIn(5));
  const editsOf = (state$: States) =>
    state$.pipe(
      map(({ edits }) => edits),
      distinctUntilChanged(),
      skip(1),
    );
  beforeEach(() => (heard = 0));

  it.each<[string, Epic]>([
    ['by ofType', (action$) => action$.pipe(ofType('click'), mergeMap(save))],
    ['by a filter', (action$) => action$.pipe(is('click'), debounceTime(1), mergeMap(save))],
    [
      'by merged filters',
      (action$) => merge(action$.pipe(is('click')), action$.pipe(is('key'))).pipe(mergeMap(save)),
    ],
    [
      'by a condition',
      (action$) => action$.pipe(mergeMap(({ type }) => (type === 'click' ? save() : EMPTY))),
    ],
    ['through the state', (_, state$) => editsOf(state$).pipe(mergeMap(save))],
  ])('%s', (_, epic) => {
    const { every, waits } = run(epic);
    every(20, 20, 'tick', 'click', 'tick');
    jest.advanceTimersByTime(10);
    expect([heard, waits()]).toEqual([20, []]);
  });
});

it.each([
  ['ofType', ofType<Action, ['click']>('click')],
  ['a filter', is('click')],
])('an epic that waits for its socket is woken for each click that it takes by %s', (_, clicks) => {
  const { runtime, every, waits } = run((action$) =>
    merge(
      failIn(50),
      action$.pipe(
        clicks,
        map(() => act('price')),
      ),
    ),
  );
  every(500, 10, 'click');
  expect([runtime.getState().prices, waits().length]).toEqual([10, 10]);
});

it('an epic that an action has woken is not started again when its wait would have ended', () => {
  let running = 0;
  let tries = 0;
  const { every } = run((action$) => {
    running++;
    return merge(tries++ < 3 ? failIn(1) : EMPTY, answer('click', 'price')(action$)).pipe(
      finalize(() => running--),
    );
  });
  every(100, 30, 'click');
  expect([tries, running]).toEqual([4, 1]);
});
