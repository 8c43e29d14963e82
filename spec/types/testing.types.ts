import {
  configureMockStore,
  createTestRuntime,
  expectEpic,
  expectRuntime,
} from 'epic-runtime/testing';
import { expectTypeOf } from 'expect-type';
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
