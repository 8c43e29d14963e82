import assert from 'node:assert/strict';
import { configureStore, createAsyncThunk, createSlice } from '@reduxjs/toolkit';
import {
  asyncEpic,
  createRuntime,
  defineModule,
  defineReducer,
  type AsyncFailure,
} from 'epic-runtime';
import { createAsyncAction } from 'typesafe-actions';
import { timeIt } from '../time-it';

interface Requester {
  request(payload: number): Promise<number>;
  state(): unknown;
}

const initialState = { loading: false, sum: 0 };
type Work = (payload: number, context: { readonly signal: AbortSignal }) => Promise<number>;
const plainWork: Work = (payload) => Promise.resolve(payload + 1);
const abortableWork: Work = (payload, { signal }) =>
  Promise.resolve(signal.aborted ? 0 : payload + 1);

function withAsyncEpic(work: Work): Requester {
  const load = createAsyncAction('load', 'loaded', 'failed')<number, number, AsyncFailure>();
  const data = defineModule({
    name: 'data',
    reducer: defineReducer(initialState)
      .handleAction(load.request, (state) => ({ ...state, loading: true }))
      .handleAction(load.success, ({ sum }, { payload }) => ({
        loading: false,
        sum: sum + payload,
      })),
    epic: asyncEpic(load, work),
  });
  const runtime = createRuntime({ modules: [data] });
  return { request: (payload) => runtime.request(load, payload), state: runtime.getState };
}

function withThunk(work: Work): Requester {
  const load = createAsyncThunk('load', work);
  const { reducer } = createSlice({
    name: 'data',
    initialState,
    reducers: {},
    extraReducers: (builder) =>
      builder
        .addCase(load.pending, (state) => void (state.loading = true))
        .addCase(load.fulfilled, (state, { payload }) => {
          state.loading = false;
          state.sum += payload;
        }),
  });
  const store = configureStore({ reducer: { data: reducer } });
  return {
    request: (payload) => store.dispatch(load(payload)).unwrap(),
    state: () => store.getState(),
  };
}

/** Awaits one request after another. */
export async function awaitedRequest({
  thunk,
  readsSignal,
}: {
  readonly thunk: boolean;
  readonly readsSignal: boolean;
}): Promise<number> {
  const requester = (thunk ? withThunk : withAsyncEpic)(readsSignal ? abortableWork : plainWork);
  let sum = 0;
  const time = await timeIt(async (count) => {
    for (let n = 0; n < count; n++) sum += await requester.request(n);
  });
  assert.deepEqual(requester.state(), { data: { loading: false, sum } });
  return time;
}
