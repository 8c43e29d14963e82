import { createRuntime, defineModule } from 'epic-runtime';
import { applyMiddleware, combineReducers, legacy_createStore, type UnknownAction } from 'redux';
import { combineEpics, createEpicMiddleware, ofType, type Epic } from 'redux-observable';
import { thunk } from 'redux-thunk';
import {
  asyncScheduler,
  debounceTime,
  distinctUntilChanged,
  filter,
  ignoreElements,
  map,
  mergeMap,
  of,
  switchMap,
  takeUntil,
  tap,
  timer,
  withLatestFrom,
  type Observable,
} from 'rxjs';
import { createAction, isActionOf } from 'typesafe-actions';
import { act, inVirtualTime, settle } from '../support/fixtures';

type State = { count: number; log: string[] };
type Services = { lookUp: (count: number) => Observable<string> };
type AppEpic = Epic<UnknownAction, UnknownAction, State, Services>;

const dependencies: Services = { lookUp: (count) => timer(3).pipe(map(() => `found ${count}`)) };
const reducers = {
  count: (count = 0, { type }: UnknownAction) => (type === 'a' ? count + 1 : count),
  log: (log: string[] = [], { type }: UnknownAction) =>
    type.startsWith('@@') ? log : [...log, type],
};

function underMiddleware(epics: AppEpic[]) {
  const middleware = createEpicMiddleware<UnknownAction, UnknownAction, State, Services>({
    dependencies,
  });
  const store = legacy_createStore(combineReducers(reducers), applyMiddleware(thunk, middleware));
  middleware.run(combineEpics(...epics));
  return store as Pick<ReturnType<typeof underRuntime>, 'dispatch' | 'getState' | 'subscribe'>;
}

function underRuntime(epics: AppEpic[], combined = true) {
  return createRuntime({
    modules: [
      defineModule({ name: 'count', reducer: reducers.count }),
      defineModule({ name: 'log', reducer: reducers.log }),
      defineModule({
        name: 'app',
        epics: combined ? { root: combineEpics(...epics) } : Object.fromEntries(epics.entries()),
      }),
    ],
    middleware: [thunk],
    dependencies,
  });
}

const epics: Record<string, AppEpic> = {
  ofType: (action$) =>
    action$.pipe(
      ofType('a', 'b'),
      map(() => act('either')),
    ),
  isActionOf: (action$) =>
    action$.pipe(
      filter(isActionOf(createAction('b')())),
      mergeMap(() => of(act('one'), act('two'))),
    ),
  'state$.value': (action$, state$) =>
    action$.pipe(
      ofType('a'),
      map(() => act(`value ${state$.value.count}`)),
    ),
  withLatestFrom: (action$, state$) =>
    action$.pipe(
      ofType('a'),
      withLatestFrom(state$),
      map(([, { count }]) => act(`latest ${count}`)),
    ),
  'dependencies, with cancelling': (action$, state$, { lookUp }) =>
    action$.pipe(
      ofType('a'),
      switchMap(() => lookUp(state$.value.count).pipe(takeUntil(action$.pipe(ofType('b'))))),
      map(act),
    ),
  debounce: (action$) =>
    action$.pipe(
      ofType('a'),
      debounceTime(2),
      map(() => act('quiet')),
    ),
  state$: (_, state$) =>
    state$.pipe(
      map(({ count }) => count),
      distinctUntilChanged(),
      map((count) => act(`count ${count}`)),
    ),
  'start-up': () => of(act('started')),
  'a thunk as output': (action$) =>
    action$.pipe(
      ofType('b'),
      map(() => ((dispatch: (action: UnknownAction) => void) => dispatch(act('thunked'))) as never),
    ),
};

function timedActions(create: () => ReturnType<typeof underMiddleware>) {
  return inVirtualTime(({ hot, flush }) => {
    const store = create();
    const seen = store.getState().log.map((type) => `start: ${type}`);
    store.subscribe(() => seen.push(`${asyncScheduler.now()}: ${store.getState().log.at(-1)!}`));
    hot('-aa-----a-b--a').subscribe((type) => store.dispatch(act(type)));
    flush();
    return seen;
  });
}

it.each([
  ...Object.entries(epics).map(([name, epic]) => [name, [epic]] as const),
  ['all of them together', Object.values(epics)] as const,
])('gives the same actions at the same times as createEpicMiddleware: %s', (_, chosen) => {
  const expected = timedActions(() => underMiddleware([...chosen]));
  expect(expected.length).toBeGreaterThan(5);
  expect(timedActions(() => underRuntime([...chosen]))).toEqual(expected);
  expect(timedActions(() => underRuntime([...chosen], false))).toEqual(expected);
});

it("lets a thunk see the epics' answer to each of its dispatches, as there", () => {
  const logs = [underMiddleware, underRuntime].map((create) => {
    const store = create([epics.ofType!]);
    store.dispatch((dispatch) => [act('a'), act('c')].map((action) => dispatch(action)));
    return store.getState().log;
  });
  expect(logs).toEqual(Array(2).fill(['a', 'either', 'c']));
});

it('takes an epic that returns a Promise or an array, as there', async () => {
  const loose = [() => Promise.resolve(act('promised')), () => [act('listed')]] as never[];
  const stores = [underMiddleware(loose), underRuntime(loose, false)];
  await settle();
  expect(stores.map((store) => store.getState().log)).toEqual(
    Array(2).fill(['listed', 'promised']),
  );
});

it('differs on purpose in what a later epic sees when an earlier one maps A to B', () => {
  const seenUnder = (create: typeof underMiddleware) => {
    const seen: string[] = [];
    create([
      (action$) =>
        action$.pipe(
          ofType('A'),
          map(() => act('B')),
        ),
      (action$, state$) =>
        action$.pipe(
          tap(({ type }) => seen.push(`${type} with ${state$.value.log.join('')}`)),
          ignoreElements(),
        ),
    ]).dispatch(act('A'));
    return seen;
  };
  expect(seenUnder(underMiddleware)).toEqual(['B with AB', 'A with AB']);
  expect(seenUnder(underRuntime)).toEqual(['A with A', 'B with AB']);
});
