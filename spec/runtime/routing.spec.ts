import { createAction as createRtkAction } from '@reduxjs/toolkit';
import { createRuntime, defineModule, defineReducer, ofType } from 'epic-runtime';
import { combineReducers, type Action } from 'redux';
import { of } from 'rxjs';
import { createAction, createReducer } from 'typesafe-actions';
import { act, answer, collectTypes, counter, log, start } from '../support/fixtures';

const typesafe = createAction('typesafe')();
const rtk = createRtkAction('rtk');
const actions = [typesafe(), act('other'), rtk(), act('text')];

describe('ofType', () => {
  it('takes strings and both kinds of creator, each action once', () => {
    const { runtime } = start([]);
    const types = collectTypes(runtime.action$.pipe(ofType(typesafe, rtk, 'text', 'rtk')));
    actions.forEach(runtime.dispatch);
    expect(types).toEqual(['typesafe', 'rtk', 'text']);
  });

  it('is a plain filter on any other Observable', () => {
    expect(collectTypes(of(...actions).pipe(ofType(typesafe, rtk, 'text')))).toEqual([
      'typesafe',
      'rtk',
      'text',
    ]);
  });

  it("costs nothing in epics that don't care", () => {
    const readsOfTypeWith = (epics: number) => {
      const modules = Array.from({ length: epics }, (_, n) =>
        defineModule({ name: `m${n}`, epic: answer(`a${n}`, 'b') }),
      );
      const read = jest.fn(() => 'other');
      start(modules).runtime.dispatch(Object.defineProperty(act(''), 'type', { get: read }));
      return read.mock.calls.length;
    };
    expect(readsOfTypeWith(200)).toBe(readsOfTypeWith(1));
  });

  it.each([
    [[], /ofType, but got undefined/],
    [[undefined], /circular import/],
    [[typesafe()], /got \{ type \}.*uncalled/],
    [[createAction('unfinished')], /declares no type/],
  ])('refuses %p', (matchers, message) => {
    expect(() => ofType(...(matchers as never[]))).toThrow(message);
  });
});

describe('reducers', () => {
  function typesSeen(
    define: (reducer: (state: number | undefined, action: Action) => number) => object,
  ) {
    const seen: string[] = [];
    const reducer = (state = 0, { type }: Action) => (
      seen.push(type.replace(/^@@.*/, 'init')),
      state
    );
    const { runtime } = start([defineModule({ name: 'spy', reducer, ...define(reducer) })], {
      checks: false,
    });
    actions.forEach(runtime.dispatch);
    return seen;
  }

  it('with `handles` get only those types, and their initial state', () => {
    expect(typesSeen(() => ({ handles: [rtk, 'text'] }))).toEqual(['init', 'rtk', 'text']);
  });

  it("with typesafe-actions' handlers get only those types", () => {
    const { handlers } = createReducer<number, Action<'text'>>(0).handleType('text', () => 1);
    expect(typesSeen((reducer) => ({ reducer: Object.assign(reducer, { handlers }) }))).toEqual([
      'init',
      'text',
    ]);
  });

  it('of any other kind get every action', () => {
    expect(typesSeen(() => ({}))).toEqual(['init', 'typesafe', 'other', 'rtk', 'text']);
  });

  it('that are routed still complete a partly preloaded slice', () => {
    const reducer = combineReducers({ a: defineReducer(0), b: defineReducer(0) });
    const nested = defineModule({ name: 'nested', reducer, handles: [] });
    const runtime = createRuntime({
      modules: [nested],
      preloadedState: { nested: { a: 1 } as never },
    });
    expect(runtime.getState()).toEqual({ nested: { a: 1, b: 0 } });
  });
});

describe('names are data', () => {
  const names = ['constructor', 'toString', 'hasOwnProperty', 'valueOf', '0'];

  it.each([...names, '__proto__'])('the action type %s works', (type) => {
    const { runtime } = start([
      log,
      counter('count', type),
      counter('other', 'x'),
      defineModule({ name: 'e', epic: answer(type, 'b') }),
    ]);
    runtime.dispatch(act(type));
    expect(runtime.getState()).toEqual({ log: [type, 'b'], count: 1, other: 0 });
  });

  it.each(names)('the module name %s works', (name) => {
    const module = counter(name, 'a');
    const { runtime } = start([]);
    const values: number[] = [];
    runtime.select(module).subscribe((count) => values.push(count));
    runtime.add(module);
    runtime.dispatch(act('a'));
    expect([Object.entries(runtime.getState()), values]).toEqual([[[name, 1]], [0, 1]]);
  });

  it('a module named __proto__ is refused', () => {
    expect(() => counter('__proto__')).toThrow(/not reserved, but got "__proto__"/);
  });
});
