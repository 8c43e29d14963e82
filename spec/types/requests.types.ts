import {
  asyncEpic,
  combineEpics,
  createRuntime,
  defineModule,
  defineReducer,
  defineRequest,
  isFailure,
  ofType,
  type ActionOf,
  type AsyncFailure,
  type KeyedRequestStatus,
  type Module,
  type RequestStatus,
  type StateOf,
  type WorkContext,
} from 'epic-runtime';
import { useModule } from 'epic-runtime/react';
import { expectTypeOf } from 'expect-type';
import type { Action } from 'redux';
import { combineEpics as theirCombineEpics, type Epic } from 'redux-observable';
import { EMPTY, filter, map, of, type Observable } from 'rxjs';
import { createAction, createAsyncAction, getType, isActionOf } from 'typesafe-actions';

type Todo = { id: string; text: string };
type Saved = Todo & { at: number };
type Api = { add(draft: Todo, token: string | undefined, signal: AbortSignal): Promise<Saved> };
declare const api: Api;
declare const draft: Todo;

const user = defineModule({ name: 'user', reducer: defineReducer<{ token: string } | null>(null) });
const apiRequest = defineRequest.withTypes<{ dependencies: { api: Api } }>();

// Input and result come from `work`, and the state from `requires`.
const addTodo = apiRequest({
  name: 'addTodo',
  requires: [user],
  work: (draft: Todo, { dependencies, state$, signal }) =>
    dependencies.api.add(draft, state$.value.user?.token, signal),
});

const todos = defineModule({
  name: 'todos',
  requires: [addTodo],
  reducer: defineReducer<Todo[]>([])
    .handleAction(addTodo.request, (items, { payload }) => [...items, payload])
    .handleAction([addTodo.failure, addTodo.aborted], (items, { meta }) =>
      items.filter(({ id }) => id !== meta.input.id),
    ),
});

const runtime = createRuntime({ modules: [todos], dependencies: { api } });
expectTypeOf(runtime.request(addTodo, draft)).toEqualTypeOf<Promise<Saved>>();
expectTypeOf(runtime.getState()).toEqualTypeOf<{
  todos: Todo[];
  addTodo: RequestStatus;
  user: { token: string } | null;
}>();
expectTypeOf(useModule(addTodo).status).toEqualTypeOf<'idle' | 'pending' | 'success' | 'failure'>();
expectTypeOf(runtime.select(addTodo)).toEqualTypeOf<Observable<RequestStatus>>();
expectTypeOf(addTodo).toExtend<Module>();
void runtime.request(addTodo, draft, { meta: { from: 'form' } });
// @ts-expect-error the work needs `api`
createRuntime({ modules: [todos] });
// @ts-expect-error the input is a todo
void runtime.request(addTodo, 'tea');
// @ts-expect-error the input is needed
void runtime.request(addTodo);
// @ts-expect-error `user` isn't required here
apiRequest({ name: 'blind', work: (_: string, { state$ }) => state$.value.user as unknown });
// @ts-expect-error there is no such option
defineRequest({ name: 'typo', work: () => 1, retries: 2 });

// The creators are typesafe-actions' own kind.
expectTypeOf(getType(addTodo.success)).toEqualTypeOf<'addTodo/success'>();
runtime.action$.pipe(filter(isActionOf(addTodo.success))).subscribe(({ payload, meta }) => {
  expectTypeOf(payload).toEqualTypeOf<Saved>();
  expectTypeOf(meta.input).toEqualTypeOf<Todo>();
});
runtime.action$.pipe(ofType(addTodo.failure)).subscribe(({ payload }) => {
  expectTypeOf(payload).toEqualTypeOf<AsyncFailure>();
});
expectTypeOf<
  ActionOf<typeof addTodo>['type']
>().toEqualTypeOf<`addTodo/${'request' | 'success' | 'failure' | 'aborted' | 'progress' | 'cancel'}`>();
runtime.dispatch(addTodo.cancel());
runtime.dispatch(addTodo.cancel(draft));
// @ts-expect-error an ending names its input
addTodo.success({ ...draft, at: 1 });

// Work may take no input, and may give a value, a Promise or an Observable.
const now = defineRequest({ name: 'now', work: () => 1 });
const last = defineRequest({ name: 'last', work: (page?: number) => of(String(page)) });
const unused = apiRequest({ name: 'unused', work: (_, { signal }) => signal.aborted });
expectTypeOf(runtime.request(unused)).toEqualTypeOf<Promise<boolean>>();
runtime.dispatch(now.request());
runtime.dispatch(now.success(1));
expectTypeOf(runtime.request(now)).toEqualTypeOf<Promise<number>>();
expectTypeOf(runtime.request(last)).toEqualTypeOf<Promise<string>>();
void runtime.request(last, 2);

// Options see the input and the state. Only a `key` brings `byKey`, and `mapError` sets the failure.
const save = apiRequest({
  name: 'save',
  requires: [user],
  concurrency: 'join',
  cancelOn: [now.success, 'signedOut'],
  key: ({ id }) => id,
  condition: ({ text }, state) => Boolean(state.user && text) && state.save.status !== 'failure',
  mapError: (error) => ({ reason: String(error) }),
  work: (todo: Todo) => todo.id,
});
expectTypeOf(useModule(save)).toEqualTypeOf<KeyedRequestStatus<{ reason: string }>>();
expectTypeOf(save.failure({ reason: '' }, draft).payload).toEqualTypeOf<{ reason: string }>();
expectTypeOf(useModule(addTodo)).not.toHaveProperty('byKey');

// The context sends progress, and awaits other requests.
defineRequest({
  name: 'upload',
  async work(todo: Todo, { progress, request, action }) {
    expectTypeOf(action.type).toEqualTypeOf<'upload/request'>();
    progress(0.5);
    // @ts-expect-error progress is a number unless `withTypes` says otherwise
    progress('half');
    expectTypeOf(await request(addTodo, todo)).toEqualTypeOf<Saved>();
  },
});
const steps = apiRequest.withTypes<{ progress: string; state: StateOf<typeof todos> }>()({
  name: 'steps',
  work(_: string, { progress, state$, dependencies }) {
    expectTypeOf(dependencies.api).toEqualTypeOf<Api>();
    progress('half');
    return state$.value.todos.length;
  },
});
expectTypeOf(steps.progress('half', 'id').payload).toEqualTypeOf<string>();

// With no `withTypes`, an annotated context declares the dependencies, and keeps `condition` typed.
const annotated = defineRequest({
  name: 'annotated',
  requires: [user],
  condition: (_, state) => state.user !== null,
  work: (todo: Todo, { dependencies, signal }: WorkContext<{ api: Api }>) =>
    dependencies.api.add(todo, undefined, signal),
});
createRuntime({ modules: [annotated], dependencies: { api } });
// @ts-expect-error the work needs `api`
createRuntime({ modules: [annotated] });

// `defineModule.withTypes` types the dependencies of epics, and of work that reads its own slice.
const apiModule = defineModule.withTypes<{ dependencies: { api: Api } }>();
const group = createAsyncAction('add', 'added', 'notAdded')<Todo, Saved, AsyncFailure>();
const drafts = apiModule({
  name: 'drafts',
  reducer: defineReducer({ token: '' }),
  epic: asyncEpic(group, (todo, { dependencies, state$, signal }) =>
    dependencies.api.add(todo, state$.value.drafts.token, signal),
  ),
  epics: {
    work: asyncEpic(group, (todo, { dependencies, state$, signal }) =>
      dependencies.api.add(todo, state$.value.drafts.token, signal),
    ),
    plain(_action$, _state$, dependencies) {
      expectTypeOf(dependencies).toEqualTypeOf<{ api: Api }>();
      return EMPTY;
    },
  },
});
createRuntime({ modules: [drafts], dependencies: { api } });
// @ts-expect-error `clock` isn't among the fixed dependencies
apiModule({ name: 'more', epic: (_action$, _state$, _dependencies: { clock: Date }) => EMPTY });
// @ts-expect-error `api` is needed
createRuntime({ modules: [apiModule({ name: 'idle' })] });

// A group may bring `aborted` and `progress` creators, which its epic then emits.
const aborted = createAction('dropped')<Todo>();
const progress = createAction('sent')<number>();
export const withEndings = asyncEpic({ ...group, aborted, progress }, (todo, context) => {
  context.progress(1);
  return { ...todo, at: 1 };
});
expectTypeOf<ReturnType<typeof withEndings>>().toEqualTypeOf<
  Observable<
    ReturnType<typeof group.success | typeof group.failure | typeof aborted | typeof progress>
  >
>();
asyncEpic(group, (todo, context) => {
  // @ts-expect-error this group has no `progress`
  context.progress(1);
  return { ...todo, at: 1 };
});

// A request whose creator needs a meta has to be given one.
const tagged = createAsyncAction('tag', 'tagged', 'untagged')<[string, number], 1, AsyncFailure>();
void runtime.request(tagged, 'a', { meta: 1 });
// @ts-expect-error there is no meta
void runtime.request(tagged, 'a');
// @ts-expect-error there is no meta
void runtime.request(tagged, 'a', { signal: AbortSignal.abort() });

export const sendAny = <Group extends Parameters<typeof runtime.request>[0]>(group: Group) =>
  runtime.request(group, 'a' as never);

// `handleType` and the table take type strings.
const count = defineReducer(0, {
  up: (state) => state + 1,
  by: (state, action: { type: 'by'; step: number }) => state + action.step,
})
  .handleType(['zero', 'clear'], (_, action) => {
    expectTypeOf(action.type).toEqualTypeOf<'zero' | 'clear'>();
    return 0;
  })
  .handleType('to', (_, action: { type: 'to'; value: number }) => action.value);
expectTypeOf(count(undefined, { type: 'up' })).toEqualTypeOf<number>();
// @ts-expect-error a handler returns the state
defineReducer(0, { up: () => 'one' });
// @ts-expect-error a handler returns the state
defineReducer(0).handleType('up', () => 'one');

// `combineEpics` is typed as redux-observable's, and its inline parts see a module's state.
expectTypeOf(combineEpics).toEqualTypeOf(theirCombineEpics);
declare const typed: Epic<Action, Action, { count: number }, { api: Api }>;
expectTypeOf(combineEpics(typed, typed)).toEqualTypeOf<typeof typed>();
defineModule({ name: 'count', reducer: count, epic: combineEpics(typed, typed) });
defineModule({
  name: 'count',
  reducer: count,
  epic: combineEpics((action$, state$) =>
    action$.pipe(map(({ type }) => ({ type, payload: state$.value.count + 1 }))),
  ),
});

// withDefaults
{
  type ApiError = { status: number };
  const session = defineModule({ name: 'session', reducer: (token: string = '') => token });
  const api = defineRequest
    .withDefaults({ requires: [session], mapError: (): ApiError => ({ status: 0 }) })
    .withTypes<{ dependencies: { url: string } }>()
    .withDefaults({
      onFailure: (_, { name, input }) =>
        expectTypeOf([name, input] as const).toEqualTypeOf<readonly [string, unknown]>(),
    });
  const inherits = api({
    name: 'inherits',
    work: (id: number, { state$, dependencies }) =>
      `${dependencies.url}${state$.value.session}${id}`,
    onFailure: (_, { input }) => expectTypeOf(input).toEqualTypeOf<number>(),
  });
  const own = api({ name: 'overrides', work: () => 1, mapError: String });
  expectTypeOf<StateOf<typeof inherits>['inherits']['error']>().toEqualTypeOf<ApiError | null>();
  expectTypeOf(own.failure).parameter(0).toEqualTypeOf<string>();
  // @ts-expect-error -- a name is no default
  defineRequest.withDefaults({ name: 'all' });
  // @ts-expect-error -- not one of the three values
  defineRequest.withDefaults({ onRelease: 'keep' });

  // `clear` takes the input, and a runtime that takes only its app's actions takes it too.
  const app = createRuntime({
    reducer: (state: { n: number } = { n: 0 }, _: { type: 'own' }) => state,
    modules: [inherits],
    dependencies: { url: '' },
  });
  app.dispatch(inherits.clear(1));
  // @ts-expect-error -- not its input
  inherits.clear('1');

  const action$ = of<Action>({ type: 'any' });
  action$.pipe(
    filter(isFailure),
    map(({ payload }) => expectTypeOf(payload).toEqualTypeOf<AsyncFailure>()),
  );
  action$.pipe(
    filter(isFailure<ApiError>),
    map(({ payload }) => expectTypeOf(payload).toEqualTypeOf<ApiError>()),
  );
}
