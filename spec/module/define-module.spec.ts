import { createAction as createRtkAction } from '@reduxjs/toolkit';
import { createRuntime, defineModule, defineReducer } from 'epic-runtime';
import { EMPTY } from 'rxjs';
import { createAction, createReducer } from 'typesafe-actions';
import { act, counter, start } from '../support/fixtures';

describe('defineModule', () => {
  it('returns a description that later changes to its input leave alone', () => {
    const requires = [counter('a')];
    const module = defineModule({ name: 'm', requires });
    requires.pop();
    expect(module.requires).toHaveLength(1);
    expect(Object.isFrozen(module) && Object.isFrozen(module.requires)).toBe(true);
  });

  it('gives a module with no reducer no slice', () => {
    expect(start([defineModule({ name: 'm', epic: () => EMPTY })]).runtime.getState()).toEqual({});
  });

  it('loads what it requires before it, once each', () => {
    const started: string[] = [];
    const epicOf = (name: string) => () => (started.push(name), EMPTY);
    const base = defineModule({ name: 'base', epic: epicOf('base') });
    const left = defineModule({ name: 'left', requires: [base], epic: epicOf('left') });
    const top = defineModule({ name: 'top', requires: [left, base], epic: epicOf('top') });
    start([top, base, top]);
    expect(started).toEqual(['base', 'left', 'top']);
  });

  it('hands its epics the dependencies', () => {
    const dependencies = { answer: 42 };
    const epic = jest.fn(() => EMPTY);
    createRuntime({ modules: [defineModule({ name: 'm', epic })], dependencies });
    expect(epic).toHaveBeenCalledWith(expect.anything(), expect.anything(), dependencies);
  });
});

describe('defineReducer', () => {
  const added = createAction('added')<number>();
  const reset = createRtkAction('reset');
  const base = defineReducer(0).handleAction(added, (count, { payload }) => count + payload);

  it('handles creators of both kinds, strings and lists', () => {
    const reducer = base.handleAction([reset, 'clear'], () => -1);
    expect(
      [added(2), reset(), act('clear'), act('other')].map((action) => reducer(undefined, action)),
    ).toEqual([2, -1, -1, 0]);
  });

  it('leaves the reducer that it grew from as it was', () => {
    expect(base.handleAction(added, () => 99)(1, added(1))).toBe(99);
    expect(base(1, added(1))).toBe(2);
  });

  it("has handlers that typesafe-actions' createReducer can take over", () => {
    expect(createReducer(10, base.handlers)(undefined, added(1))).toBe(11);
  });
});

describe('a mistake in set-up throws at once, with the mend', () => {
  const items = defineReducer([]);
  const wrong = (value: unknown) => value as never;

  it.each<[string, () => unknown, RegExp]>([
    [
      'two modules with one name',
      () => start([counter('a'), counter('a')]),
      /one module named "a".*two different.*Rename/,
    ],
    [
      'a reducer in an object',
      () => defineModule({ name: 'm', reducer: wrong({ items }) }),
      /reducer of "m" to be a function, but got \{ items \}.*imported for `items`/,
    ],
    [
      'an undefined reducer',
      () => defineModule({ name: 'm', reducer: wrong(undefined) }),
      /reducer of "m".*undefined.*import/,
    ],
    [
      'an undefined in requires',
      () => defineModule({ name: 'm', requires: [wrong(undefined)] }),
      /requires of "m", but got undefined.*circular import/,
    ],
    ['an undefined in modules', () => start([wrong(undefined)]), /in modules, but got undefined/],
    ['an uncalled factory', () => start([wrong(counter)]), /got a function.*factory/],
    [
      'no name',
      () => defineModule(wrong({ reducer: items })),
      /module with a name.*got \{ reducer \}/,
    ],
    [
      'an epic that is a stream',
      () => defineModule({ name: 'm', epics: { load: wrong(EMPTY) } }),
      /epic "load" of "m".*got an Observable/,
    ],
    [
      'epics in an array',
      () => defineModule({ name: 'm', epics: wrong([() => EMPTY]) }),
      /got an array.*epics: \{/,
    ],
    [
      'middleware outside a list',
      () => defineModule({ name: 'm', middleware: wrong(() => 0) }),
      /middleware of "m" to be an array/,
    ],
    [
      'an undefined in handles',
      () => defineModule({ name: 'm', reducer: items, handles: [wrong(undefined)] }),
      /handles of "m", but got undefined/,
    ],
    [
      'a misspelt field',
      () => defineModule(wrong({ name: 'm', reducers: items })),
      /got "reducers".*reducer, epic/,
    ],
    [
      'a misspelt option',
      () => createRuntime(wrong({ modules: [], initialState: {} })),
      /got "initialState".*preloadedState/,
    ],
    [
      'modules without options',
      () => createRuntime(wrong([counter('a')])),
      /createRuntime\(\{ modules \}\)/,
    ],
    [
      'preloaded JSON text',
      () => createRuntime({ modules: [], preloadedState: wrong('{}') }),
      /preloadedState.*got "\{\}"/,
    ],
    ['a limit of 0', () => start([], { limits: { depth: 0 } }), /limits\.depth to be above 0/],
    ['no initial state', () => defineReducer(undefined), /initial state.*null/],
    ['no handler', () => items.handleAction('a', wrong(undefined)), /handler of "a"/],
    [
      'a dispatched function',
      () => start([]).runtime.dispatch(wrong(() => 0)),
      /got a function.*asyncEpic.*thunk middleware/,
    ],
    [
      'an uncalled creator',
      () => start([]).runtime.dispatch(wrong(createAction('saved')())),
      /creator of "saved": call it/,
    ],
    [
      'an uncalled RTK creator',
      () => start([]).runtime.dispatch(createRtkAction('saved')),
      /creator of "saved": call it/,
    ],
    [
      'a dispatched undefined',
      () => start([]).runtime.dispatch(wrong(undefined)),
      /Expected an action.*got undefined/,
    ],
    [
      'middleware that dispatches as it is set up',
      () =>
        createRuntime({
          modules: [],
          middleware: [(api) => (api.dispatch(act('a')), (next) => next)],
        }),
      /may not dispatch/,
    ],
  ])('%s', (_, attempt, message) => {
    expect(attempt).toThrow(message);
  });
});
