import {
  composeRuntimes,
  createRuntime,
  defineModule,
  defineReducer,
  defineRequest,
  ofType,
  type Module,
} from 'epic-runtime';
import type { Action, Middleware } from 'redux';
import { debounceTime, map, mergeMap, of, type Observable } from 'rxjs';
import { createAction } from 'typesafe-actions';
import { brief, manualRequest, outcomeOf } from '../request/set-up';
import { act, answer, collect, collectTypes, counter, log } from '../support/fixtures';

const signedOut = createAction('out')();
const theme = defineModule({
  name: 'theme',
  keepOnReset: true,
  reducer: defineReducer(0).handleAction('a', (n) => n + 1),
});
const setUp = (
  modules: Module[],
  options: { middleware?: Middleware[]; preloadedState?: object } = {},
) => createRuntime({ modules: modules as never[], resetOn: [signedOut], ...options });

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

it('leaves the next user nothing of a search in flight, a pending debounce or a lazy page', async () => {
  const { job, finish, contextOf } = manualRequest();
  const typing = defineModule({
    name: 'typing',
    requires: [job, counter('hits', 'job/success')],
    epic: (action$) =>
      action$.pipe(
        ofType('typed'),
        debounceTime(100),
        map(() => job.request('late')),
      ),
  });
  const runtime = setUp([typing], { preloadedState: { hits: 5, neverLoaded: 'secret' } });
  const page = runtime.add(counter('page', 'typed'));
  const result = outcomeOf(runtime.request(job, 'a'));
  runtime.dispatch(act('typed'));
  page.release();
  const actions = collect(runtime.action$);

  runtime.dispatch(signedOut());
  finish('a');
  jest.runAllTimers();
  expect(runtime.getState()).toEqual({ job: { status: 'idle', error: null }, hits: 0 });
  expect([actions.map(brief), await result, contextOf('a').signal.aborted]).toEqual([
    ['aborted a', 'out'],
    'AbortError',
    true,
  ]);
});

it('starts the epics afresh, and then reduces and delivers the action like any other', () => {
  const greeter = defineModule({
    name: 'greeter',
    epics: { greet: () => of(act('hello')), wave: answer('out', 'bye') },
  });
  const runtime = setUp([log, greeter]);
  runtime.dispatch(act('a'));
  runtime.dispatch(signedOut());
  expect(runtime.getState()).toEqual({ log: ['out', 'hello', 'bye'] });
});

it('shows no observer a state that is partly reset', () => {
  const runtime = setUp([counter('one', 'a'), counter('two', 'a')]);
  runtime.dispatch(act('a'));
  const states = collect(runtime.state$);
  runtime.subscribe(() => states.push(runtime.getState()));
  runtime.dispatch(signedOut());
  expect([...new Set(states)]).toEqual([
    { one: 1, two: 1 },
    { one: 0, two: 0 },
  ]);
});

it('keeps the slice of a keepOnReset module, loaded or not, and lets its epics run on', () => {
  const epic = (action$: Observable<Action>) =>
    action$.pipe(
      ofType('a'),
      debounceTime(100),
      map(() => act('still here')),
    );
  const runtime = setUp([log, defineModule({ name: 'steady', keepOnReset: true, epic })]);
  const handle = runtime.add(theme);
  runtime.dispatch(act('a'));
  runtime.dispatch(signedOut());
  handle.release();
  runtime.dispatch(signedOut());
  jest.runAllTimers();
  expect(runtime.getState()).toEqual({ log: ['out', 'still here'], theme: 1 });
});

it('drops what the old epics had emitted, in the queue or in the middleware', () => {
  const expired: Middleware = (api) => (next) => (action) => {
    if ((action as Action).type === 'first') api.dispatch(signedOut());
    return next(action);
  };
  const epic = (action$: Observable<Action>) =>
    action$.pipe(
      ofType('go'),
      mergeMap(() => [act('first'), act('second')]),
    );
  const runtime = setUp([log, defineModule({ name: 'm', epic })], { middleware: [expired] });
  runtime.dispatch(act('go'));
  expect(runtime.getState()).toEqual({ log: ['out'] });
});

it.each([
  ['success', ['signOut/request', 'signOut/success']],
  ['request', ['signOut/request', 'signOut/success']],
] as const)("may be on a request's own %s", async (kind, types) => {
  const signOut = defineRequest({ name: 'signOut', work: () => Promise.resolve('bye') });
  const runtime = createRuntime({
    modules: [signOut, counter('n', 'a')],
    resetOn: [signOut[kind]],
  });
  runtime.dispatch(act('a'));
  const seen = collectTypes(runtime.action$);
  await expect(runtime.request(signOut)).resolves.toBe('bye');
  expect([seen, runtime.getState()]).toEqual([
    types,
    { n: 0, signOut: { status: 'success', error: null } },
  ]);
});

it('shows no state in which requests are aborted and the rest is still there', () => {
  const { job } = manualRequest();
  const runtime = setUp([job, counter('n', 'a')]);
  const app = composeRuntimes({ runtime });
  for (const action of [act('a'), job.request('a')]) runtime.dispatch(action);
  const states = [collect(runtime.state$), collect(app.select((state) => state.runtime))];
  runtime.dispatch(signedOut());
  expect(states.map((seen) => seen.slice(1))).toEqual(
    Array(2).fill([{ job: { status: 'idle', error: null }, n: 0 }]),
  );
});

it('starts no epic on a kept session that the action is about to clear', () => {
  const session = defineModule({
    name: 'session',
    keepOnReset: true,
    reducer: defineReducer('token').handleAction(signedOut, () => 'none'),
  });
  const mail = defineModule({
    name: 'mail',
    requires: [session],
    epics: {
      load: (_, state$) => of(act(`load with ${state$.value.session}`)),
      wave: answer('out', 'bye'),
    },
  });
  const runtime = setUp([log, mail]);
  runtime.dispatch(signedOut());
  expect(runtime.getState()).toMatchObject({ log: ['out', 'load with none', 'bye'] });
});

it('gives the initial slice to whoever selects a module whose slice it discards', () => {
  const page = counter('page', 'a');
  const runtime = setUp([]);
  const counts = collect(runtime.select(page));
  const handle = runtime.add(page);
  runtime.dispatch(act('a'));
  handle.release();
  runtime.dispatch(signedOut());
  expect([counts, runtime.getState()]).toEqual([[0, 1, 0], {}]);
});

it("resets an app's root reducer too", () => {
  const reducer = (state = { count: 0 }, { type }: Action) =>
    type === 'a' ? { count: state.count + 1 } : state;
  const runtime = createRuntime({
    reducer,
    modules: [theme],
    preloadedState: { count: 5 },
    resetOn: ['out'],
  });
  runtime.dispatch(act('a'));
  runtime.dispatch(signedOut());
  expect(runtime.getState()).toEqual({ count: 0, theme: 1 });
});

it('resets one member of a composite, which emits once', () => {
  const app = composeRuntimes({
    mine: setUp([counter('n', 'a')]),
    other: createRuntime({ modules: [counter('n', 'a', 'out')] }),
  });
  app.dispatch(act('a'));
  const states = collect(app.state$);
  app.dispatch(signedOut());
  expect(states.slice(1)).toEqual([{ mine: { n: 0 }, other: { n: 2 } }]);
});

it.each([signedOut, [undefined], [signedOut()]])('refuses resetOn: %p', (resetOn) => {
  expect(() => createRuntime({ modules: [], resetOn: resetOn as never })).toThrow(/resetOn/);
});
