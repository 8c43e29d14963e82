import {
  asyncEpic,
  composeRuntimes,
  createEffect,
  createRuntime,
  defineModule,
  defineReducer,
  ofType,
  tracked,
  type AsyncFailure,
  type WorkContext,
} from 'epic-runtime';
import { expectTypeOf } from 'expect-type';
import { legacy_createStore, type Action, type Store } from 'redux';
import { combineEpics, type Epic } from 'redux-observable';
import { thunk } from 'redux-thunk';
import { EMPTY, of, type Observable } from 'rxjs';
import { createAsyncAction } from 'typesafe-actions';

const search = createAsyncAction('search', 'found', 'failed', 'cancel')<
  string,
  number[],
  AsyncFailure,
  undefined
>();
const ping = createAsyncAction('ping', 'pong', 'lost')<undefined, undefined, string>();
type Api = { find(query: string): Promise<number[]> };

// Payload, result and state are inferred; dependencies come from the annotated context.
const books = defineModule({
  name: 'books',
  reducer: defineReducer({ hits: [] as number[] }),
  epics: {
    annotated: asyncEpic(search, (query, { dependencies }: WorkContext<{ api: Api }>) =>
      dependencies.api.find(query),
    ),
    inferred: asyncEpic(
      search,
      (query, { state$, action, signal, dependencies }) => {
        expectTypeOf(query).toEqualTypeOf<string>();
        expectTypeOf(action.type).toEqualTypeOf<'search'>();
        expectTypeOf(signal).toEqualTypeOf<AbortSignal>();
        expectTypeOf(dependencies).toBeUnknown();
        return of(state$.value.books.hits);
      },
      { key: (query) => query.length, condition: (_, state) => !state.books.hits.length },
    ),
  },
});

// With an annotated context, `condition` still sees the module's state.
defineModule({
  name: 'books',
  reducer: defineReducer({ hits: [] as number[] }),
  epic: asyncEpic(
    search,
    (query, { dependencies }: WorkContext<{ api: Api }>) => dependencies.api.find(query),
    {
      condition: (_, state) => !state.books.hits.length,
    },
  ),
});

declare const api: Api;
const runtime = createRuntime({ modules: [books], dependencies: { api } });
// @ts-expect-error the work needs `api`
createRuntime({ modules: [books] });

expectTypeOf(runtime.request(search, 'a')).toEqualTypeOf<Promise<number[]>>();
expectTypeOf(runtime.request(ping)).toEqualTypeOf<Promise<undefined>>();
// @ts-expect-error the payload is a string
void runtime.request(search, 1);
// @ts-expect-error the payload is needed
void runtime.request(search);
// @ts-expect-error the result is a list of numbers
asyncEpic(search, () => Promise.resolve('text'));
// @ts-expect-error there is no such policy
asyncEpic(search, () => [], { concurrency: 'newest' });
// @ts-expect-error `failure` carries a string, so `mapError` is needed
asyncEpic(ping, () => undefined);
// @ts-expect-error `mapError` has to give a string
asyncEpic(ping, () => undefined, { mapError: () => 1 });
asyncEpic(ping, () => Promise.resolve(), { mapError: String });

// It is an ordinary redux-observable epic.
expectTypeOf(combineEpics<Action, Action, unknown>(asyncEpic(search, () => []))).toExtend<
  Epic<Action, Action, unknown>
>();
expectTypeOf(tracked(runtime.action$, of(1))).toEqualTypeOf<Observable<number>>();

const toast = createEffect('toast')<string>();
const beep = createEffect('beep')();
runtime.dispatch(beep());
runtime.effect$.pipe(ofType(toast)).subscribe(({ payload }) => {
  expectTypeOf(payload).toEqualTypeOf<string>();
});
// @ts-expect-error a toast has text
toast(1);

// Composites.
const plain = legacy_createStore((state: number = 0) => state);
const app = composeRuntimes({ runtime, plain });
type Both = { runtime: { books: { hits: number[] } }; plain: number };
expectTypeOf(app.getState()).toEqualTypeOf<Both>();
expectTypeOf(app).toExtend<Store<Both>>();

const projected = composeRuntimes(
  { app },
  {
    project: (states) => ({ count: states.app.plain }),
    middleware: [thunk],
    epic: (_action$, state$, _dependencies: { rate: number }) => {
      expectTypeOf(state$.value).toEqualTypeOf<{ count: number }>();
      return EMPTY;
    },
    dependencies: { rate: 1 },
  },
);
expectTypeOf(projected.getState()).toEqualTypeOf<{ count: number }>();
expectTypeOf(projected.dispatch(() => 1)).toEqualTypeOf<number>();
// @ts-expect-error its epic needs `rate`
composeRuntimes({ app }, { epic: (_action$, _state$, _dependencies: { rate: number }) => EMPTY });
// @ts-expect-error a module is no store
composeRuntimes({ books });

composeRuntimes(
  { runtime },
  { epic: asyncEpic(search, (_, { state$ }) => state$.value.runtime.books.hits) },
);
