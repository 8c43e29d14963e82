import {
  autoBatchEnhancer,
  createAsyncThunk,
  createListenerMiddleware,
  createSlice,
  SHOULD_AUTOBATCH,
  type PayloadAction,
} from '@reduxjs/toolkit';
import { createApi, fetchBaseQuery } from '@reduxjs/toolkit/query';
import { createRuntime, defineModule, ofType, type StateOf } from 'epic-runtime';
import { bindActionCreators } from 'redux';
import { thunk } from 'redux-thunk';
import { createSelector } from 'reselect';
import { map } from 'rxjs';
import { createAction, createReducer, type ActionType } from 'typesafe-actions';
import { collect } from '../support/fixtures';
import { serve } from '../support/http-server';

const fetchTodo = createAsyncThunk('todos/fetch', (text: string) => Promise.resolve(text));
const slice = createSlice({
  name: 'todos',
  initialState: [] as string[],
  reducers: {
    added(list, { payload }: PayloadAction<string>) {
      list.push(payload);
    },
  },
  extraReducers: (builder) =>
    builder.addCase(fetchTodo.fulfilled, (list, { payload }) => [...list, payload]),
});
const todos = defineModule({ name: 'todos', reducer: slice.reducer, actions: slice.actions });

const counted = createAction('counted')<number>();
const letters = defineModule({
  name: 'letters',
  reducer: createReducer<number, ActionType<typeof counted>>(0).handleAction(
    counted,
    (sum, { payload }) => sum + payload,
  ),
  epic: (action$) =>
    action$.pipe(
      ofType(slice.actions.added),
      map(({ payload }) => counted(payload.length)),
    ),
});

it('runs an RTK slice and a typesafe-actions reducer, through bindActionCreators', () => {
  const runtime = createRuntime({ modules: [todos, letters] });
  bindActionCreators(slice.actions, runtime.dispatch).added('milk');
  expect(runtime.getState()).toEqual({ todos: ['milk'], letters: 4 });
});

it('runs thunks and createAsyncThunk', async () => {
  const runtime = createRuntime({ modules: [todos], middleware: [thunk] });
  await expect(runtime.dispatch(fetchTodo('eggs')).unwrap()).resolves.toBe('eggs');
  expect(runtime.dispatch((_, getState: () => StateOf<typeof todos>) => getState().todos)).toEqual([
    'eggs',
  ]);
});

it("keeps reselect's memo while its slice is unchanged", () => {
  const shouted = createSelector([(state: StateOf<typeof todos>) => state.todos], (list) =>
    list.map((text) => text.toUpperCase()),
  );
  const runtime = createRuntime({ modules: [todos, letters] });
  const values = collect(runtime.select(shouted));
  runtime.dispatch(slice.actions.added('milk'));
  expect([values, shouted.recomputations()]).toEqual([[[], ['MILK']], 2]);
});

it('runs the listener middleware', () => {
  const listeners = createListenerMiddleware();
  listeners.startListening({
    actionCreator: slice.actions.added,
    effect: (_, { dispatch }) => void dispatch(counted(100)),
  });
  const runtime = createRuntime({ modules: [letters], middleware: [listeners.middleware] });
  runtime.dispatch(slice.actions.added('milk'));
  expect(runtime.getState().letters).toBe(104);
});

it('lets autoBatchEnhancer batch the notifications of subscribers', async () => {
  const runtime = createRuntime({
    modules: [todos],
    enhancers: [autoBatchEnhancer({ type: 'tick' })],
  });
  const listener = jest.fn();
  runtime.subscribe(listener);
  for (const text of ['a', 'b'])
    runtime.dispatch({ ...slice.actions.added(text), meta: { [SHOULD_AUTOBATCH]: true } });
  await Promise.resolve();
  expect(listener).toHaveBeenCalledTimes(1);
});

it.each(['at the start', 'later'])(
  "runs RTK Query's reducer and middleware, loaded %s",
  async (when) => {
    let requests = 0;
    const server = await serve(({ url }, response) =>
      response.end(JSON.stringify({ url, nth: ++requests })),
    );
    const api = createApi({
      baseQuery: fetchBaseQuery({ baseUrl: server.url }),
      tagTypes: ['Book'],
      endpoints: (build) => ({
        book: build.query<{ url: string; nth: number }, string>({
          query: (id) => `/${id}`,
          providesTags: ['Book'],
        }),
      }),
    });
    const queries = defineModule({
      name: api.reducerPath,
      reducer: api.reducer,
      middleware: [api.middleware],
    });
    const runtime = createRuntime({
      modules: when === 'later' ? [] : [queries],
      middleware: [thunk],
    });
    runtime.add(queries);

    await runtime.dispatch(api.endpoints.book.initiate('a'));
    await runtime.dispatch(api.endpoints.book.initiate('a'));
    runtime.dispatch(api.util.invalidateTags(['Book']));
    await Promise.all(runtime.dispatch(api.util.getRunningQueriesThunk()));
    expect(api.endpoints.book.select('a')(runtime.getState()).data).toEqual({ url: '/a', nth: 2 });

    runtime.dispatch(api.util.resetApiState());
    await server.close();
  },
);
