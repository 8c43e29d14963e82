import { ActionCreators, instrument, type EnhancedStore } from '@redux-devtools/instrument';
import { composeRuntimes, createRuntime, defineModule } from 'epic-runtime';
import { combineReducers, legacy_createStore, type Action, type StoreEnhancer } from 'redux';
import { act, answer, collect, counter, fail, start } from '../support/fixtures';
import { pendingRequest, record } from './set-up';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const tally = (count = 0, { type }: Action) => (type === 'a' ? count + 1 : count);

it('puts an action in the lane of the module that names, reduces or emits it', () => {
  const { runtime } = start([
    counter('count', 'a', 'talk/said'),
    defineModule({ name: 'talk', epic: answer('a', 'b') }),
  ]);
  const seen = record(runtime);
  for (const type of ['talk/said', 'a', 'stray/one']) runtime.dispatch(act(type));
  expect(['talk/said', 'a', 'b', 'stray/one'].map((type) => seen.entry(type).lane.module)).toEqual([
    'talk',
    'count',
    'talk',
    undefined,
  ]);
});

it("gives a root reducer's slices lanes of their own", () => {
  const runtime = createRuntime({ reducer: combineReducers({ tally }) });
  const seen = record(runtime);
  runtime.dispatch(act('a'));
  expect(seen.entry('a')).toMatchObject({
    lane: { module: 'tally' },
    changes: [{ path: 'tally', before: '0', after: '1' }],
  });
});

it('shows an action once, with what it did in each member at any depth', () => {
  const shared = start([counter('count', 'a')]).runtime;
  const inner = composeRuntimes({ shared, plain: legacy_createStore(tally) });
  const app = composeRuntimes(
    { inner, shared, idle: start([counter('other', 'z')]).runtime },
    { project: () => 1 },
  );
  const seen = record(app);
  app.dispatch(act('a'));
  expect(seen.marbles()).toEqual(['a']);
  expect(seen.modules()).toEqual(['shared/count', 'idle/other']);
  expect(seen.entry('a')).toMatchObject({
    lane: { store: 'shared', module: 'count' },
    changes: [
      { store: 'shared', path: 'count', after: '1' },
      { store: 'inner.plain', path: 'state', after: '1' },
    ],
  });
});

it('goes on with the other members when one is disposed', () => {
  const [one, two] = [start([counter('x', 'a')]).runtime, start([counter('y', 'a')]).runtime];
  const app = composeRuntimes({ one, two });
  const seen = record(app);
  one.dispose();
  app.dispatch(act('a'));
  expect([seen.modules(), seen.entry('a').lane]).toEqual([
    ['two/y'],
    { store: 'two', module: 'y' },
  ]);
});

it('shows what a reset changed at the action that asked for it', () => {
  const runtime = createRuntime({ modules: [counter('count', 'a')], resetOn: ['signedOut'] });
  runtime.dispatch(act('a'));
  const seen = record(runtime);
  runtime.dispatch(act('signedOut'));
  expect(seen.entry('signedOut')).toMatchObject({
    untaken: false,
    changes: [{ path: 'count', before: '1', after: '0' }],
  });
});

it("doesn't take a module's load for the work of the next action", () => {
  const runtime = createRuntime({ modules: [] });
  const seen = record(runtime);
  runtime.add(counter('lazy', 'a'));
  runtime.dispatch(act('b'));
  expect([seen.modules(), seen.entry('b').changes]).toEqual([['/lazy'], []]);
});

it('notes time travel, and records no replayed action', () => {
  const { runtime } = start([counter('count', 'a')], { devTools: instrument() as StoreEnhancer });
  const { liftedStore } = runtime as unknown as EnhancedStore<unknown, Action, null>;
  const seen = record(runtime);
  runtime.dispatch(act('a'));
  runtime.dispatch(act('a'));
  liftedStore.dispatch(ActionCreators.toggleAction(1));
  runtime.dispatch(act('a'));
  expect(seen.marbles()).toEqual(['a', 'a', 'DevTools moved the state', 'a']);
  expect(seen.recording.history.entries.at(-1)?.changes).toMatchObject([
    { before: '1', after: '2' },
  ]);
});

describe('an app', () => {
  function run(inspected: boolean) {
    const { load, succeed } = pendingRequest('switch');
    const { runtime, reports } = start([counter('count', 'a', 'b'), load]);
    const app = composeRuntimes({ runtime }, { epic: answer('a', 'b') });
    const seen = inspected ? record(app) : undefined;
    const [trace, states] = [collect(app.trace$), collect(app.state$)];
    for (const action of [act('a'), load.request(), load.request()]) app.dispatch(action);
    succeed();
    return { seen, outcome: { trace, states, reports } };
  }

  it('does the same with the inspector as without', () => {
    expect(run(true).outcome).toEqual(run(false).outcome);
  });

  it('is no longer heard once the inspector is removed', () => {
    const { runtime } = start([counter('count', 'a')]);
    const seen = record(runtime);
    seen.recording.stop();
    runtime.dispatch(act('a'));
    expect(seen.marbles()).toEqual([]);
  });

  it('comes to no harm from a state whose getter throws', () => {
    const odd = () =>
      Object.defineProperty({}, 'trap', { enumerable: true, get: () => fail('Read') });
    const app = composeRuntimes({ plain: legacy_createStore(odd) });
    const seen = record(app);
    app.dispatch(act('a'));
    expect(seen.marbles()).toEqual(['a']);
  });
});
