import { defineRequest } from 'epic-runtime';
import {
  anyService,
  configureMockStore,
  createTestRuntime,
  expectEpic,
  expectEpicAsync,
  expectRuntime,
  expectRuntimeAsync,
  exploreRuntime,
  sweepRuntime,
  type AnyService,
  type SweepCall,
  type SweepResult,
} from 'epic-runtime/testing';
import { expectTypeOf } from 'expect-type';
import { combineReducers, type Store } from 'redux';
import type { Epic } from 'redux-observable';
import { thunk, type ThunkDispatch } from 'redux-thunk';
import { of } from 'rxjs';
import { books, debounce, find, search, typed } from '../testing/search';

// @ts-expect-error this epic never emits `typed`
expectEpic(debounce(1), { expected: ['a', { a: typed('r') }] });
// @ts-expect-error the reply is a list of strings
expectEpic(find, { dependencies: ({ cold }) => ({ api: { find: () => cold('x', { x: 1 }) } }) });
// @ts-expect-error there is no such dependency
expectEpic(find, { dependencies: { apy: {} } });
// @ts-expect-error the slice is a list of strings
expectEpic(books, { initialState: { books: 1 } });
// @ts-expect-error the slice is a list of strings
expectRuntime({ modules: [books], expectedState: ['s', { s: { books: 1 } }] });
// @ts-expect-error the reply is a list of strings
createTestRuntime({ modules: [books], dependencies: { api: { find: () => of(1) } } });

const runtime = createTestRuntime({ modules: [books] });
runtime.add(books);
expectTypeOf(runtime.getState()).toEqualTypeOf<{ books: string[] }>();
expectTypeOf(runtime.waitFor(search.success)).resolves.toEqualTypeOf<
  ReturnType<typeof search.success>
>();

type Typed = ReturnType<typeof typed>;
const store = configureMockStore<
  { n: number },
  Typed,
  ThunkDispatch<{ n: number }, undefined, Typed>
>([thunk])({ n: 1 });
expectTypeOf(store.getActions()).toEqualTypeOf<Typed[]>();
expectTypeOf(store.dispatch((_, getState) => getState().n)).toEqualTypeOf<number>();
// @ts-expect-error this store takes only `typed`
store.dispatch(search.cancel());

// The async twins are typed as the synchronous ones are.
expectTypeOf(expectEpicAsync(find, { expected: '' })).toEqualTypeOf<Promise<void>>();
// @ts-expect-error this epic never emits `typed`
void expectEpicAsync(debounce(1), { expected: ['a', { a: typed('r') }] });
// @ts-expect-error the slice is a list of strings
void expectRuntimeAsync({ modules: [books], expectedState: ['s', { s: { books: 1 } }] });

// A service that returns only Promises is faked with no cast.
const save = defineRequest.withTypes<{
  dependencies: { put(text: string): Promise<{ kind: 'saved' }>; ping(): Promise<void> };
}>()({ name: 'save', work: (text: string, { dependencies }) => dependencies.put(text) });
void expectEpicAsync(save, {
  dependencies: ({ promise }) => ({
    put: () => promise('-x', { x: { kind: 'saved' } }),
    ping: () => promise('-|'),
  }),
});
// @ts-expect-error the reply is an object
void expectEpicAsync(save, {
  dependencies: ({ promise }) => ({ put: () => promise('x', { x: 1 }) }),
});

void exploreRuntime({
  modules: [save],
  dependencies: ({ reply }) => ({ put: () => reply({ kind: 'saved' }), ping: () => reply() }),
  actions: [save.request('text'), { type: 'other', payload: 1 }],
  always: (state) => void expectTypeOf(state.save.status).toExtend<string>(),
  atEnd: (state) => state.save.status === 'success',
});
void exploreRuntime({
  modules: [save],
  actions: [],
  // @ts-expect-error the reply is an object
  dependencies: ({ reply }) => ({ put: () => reply(1) }),
});
void exploreRuntime({
  modules: [save],
  actions: [],
  // @ts-expect-error a reply that is needed has a value
  dependencies: ({ reply }) => ({ put: () => reply() }),
});
// @ts-expect-error there is no such slice
void exploreRuntime({ modules: [save], actions: [], atEnd: (state) => state.books === undefined });

// An existing app: the state is the root reducer's, beside the modules'.
const count = (state = 0, _: Typed) => state;
declare const rootEpic: Epic<Typed, Typed, { count: number }, { step: number }>;
declare const strangeEpic: Epic<Typed, Typed, { count: string }>;
const reducer = combineReducers({ count });

expectTypeOf(createTestRuntime({ reducer, epic: rootEpic }).getState()).toEqualTypeOf<{
  count: number;
}>();
expectTypeOf(createTestRuntime({ reducer: { count }, modules: [books] }).getState()).toEqualTypeOf<
  { count: number } & { books: string[] }
>();
expectTypeOf(
  createTestRuntime({ reducer, middleware: [thunk] }).dispatch(() => 1),
).toEqualTypeOf<number>();
expectRuntime({
  reducer,
  epic: rootEpic,
  dependencies: { step: 1 },
  expectedState: ['s', { s: { count: 0 } }],
});
// @ts-expect-error the count is a number
expectRuntime({ reducer, expectedState: ['s', { s: { count: '0' } }] });
// @ts-expect-error the step is a number
expectRuntime({ reducer, epic: rootEpic, dependencies: { step: '1' } });
// @ts-expect-error the epic is for another state
expectRuntime({ reducer, epic: strangeEpic });
void exploreRuntime({ reducer: count, actions: [], atEnd: (state) => state > 0 });

// A store of any state and actions fits, and so does a Promise of one.
declare const ownStore: Store<{ count: number }, { type: 'added' }>;
void sweepRuntime({ store: () => ownStore, actions: ['added'] });
void sweepRuntime({ store: () => Promise.resolve(ownStore), actions: ['added'] });
// @ts-expect-error -- it takes a function that makes the store
void sweepRuntime({ store: ownStore, actions: ['added'] });

// The sweep takes an app as it is, and `anyService` fits wherever a service is asked for.
const swept = sweepRuntime({
  modules: [books],
  dependencies: () => ({ api: anyService('api') }),
  actions: [typed, typed('r'), 'typed', { type: 'typed', payload: 'r' }],
  writes: (call) => (expectTypeOf(call).toEqualTypeOf<SweepCall>(), call.name === 'api.put'),
});
expectTypeOf(swept).toEqualTypeOf<Promise<SweepResult>>();
expectTypeOf(anyService()).toEqualTypeOf<AnyService>();
export const client: { get(id: string): Promise<number> } = anyService('client');
// @ts-expect-error a group of creators is no creator
void sweepRuntime({ modules: [books], actions: [search] });
// @ts-expect-error a thunk is no action
void sweepRuntime({ modules: [books], actions: [() => () => undefined] });
// @ts-expect-error the slice is a list of strings
void sweepRuntime({ modules: [books], actions: [], preloadedState: { books: 1 } });
