import {
  asyncEpic,
  defineModule,
  defineReducer,
  type AsyncFailure,
  type StateOf,
  type WorkContext,
} from 'epic-runtime';
import { createAsyncAction } from 'typesafe-actions';
import type { PackageDetail } from '../../api-types';
import type { Api } from '../../app/api-client';
import { faults } from '../faults/faults';

export const load = createAsyncAction('detail/request', 'detail/loaded', 'detail/failed')<
  string,
  PackageDetail,
  AsyncFailure
>();

interface DetailState {
  readonly name: string | null;
  readonly data: PackageDetail | null;
  readonly error: AsyncFailure | null;
}

type Context = WorkContext<{ api: Api }, StateOf<typeof faults>>;

/** Runs only while a detail page is open, so leaving the page aborts its request. */
export const detail = defineModule({
  name: 'detail',
  requires: [faults],
  actions: load,
  reducer: defineReducer<DetailState>({ name: null, data: null, error: null })
    .handleAction(load.request, (_, { payload }) => ({ name: payload, data: null, error: null }))
    .handleAction(load.success, (state, { payload }) => ({ ...state, data: payload }))
    .handleAction(load.failure, (state, { payload }) => ({ ...state, error: payload })),
  epic: asyncEpic(
    load,
    (name, { dependencies, state$, signal }: Context) =>
      dependencies.api.detail(name, state$.value.faults, signal),
    {
      condition: (name, state) => state.detail.data?.name !== name,
      timeout: 10_000,
    },
  ),
});
