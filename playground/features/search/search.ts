import {
  asyncEpic,
  defineModule,
  defineReducer,
  ofType,
  type AsyncFailure,
  type StateOf,
  type WorkContext,
} from 'epic-runtime';
import { debounceTime, map, of } from 'rxjs';
import { createAsyncAction } from 'typesafe-actions';
import type { SearchResult } from '../../api-types';
import type { Api } from '../../app/api-client';
import { faults } from '../faults/faults';

export const find = createAsyncAction(
  'search/request',
  'search/found',
  'search/failed',
  'search/typed',
)<string, SearchResult, AsyncFailure, string>();

/** A keystroke is the group's `cancel`: it makes the search in flight stale at once. */
export const typed = find.cancel;

export interface SearchState {
  readonly query: string;
  readonly loading: boolean;
  /** The last result stays on the page while the next is loading. */
  readonly result: SearchResult | null;
  readonly error: string | null;
}

type Context = WorkContext<{ api: Api }, StateOf<typeof faults>>;

export const search = defineModule({
  name: 'search',
  requires: [faults],
  actions: find,
  reducer: defineReducer<SearchState>({ query: '', loading: false, result: null, error: null })
    .handleAction([typed, find.request], (state, { payload }) => ({
      ...state,
      query: payload,
      loading: true,
      error: null,
    }))
    .handleAction(find.success, (state, { payload }) => ({
      ...state,
      loading: false,
      result: payload,
    }))
    .handleAction(find.failure, (state, { payload }) => ({
      ...state,
      loading: false,
      result: null,
      error: payload.message,
    })),
  epics: {
    start: (_action$, state$) => of(find.request(state$.value.search.query)),
    debounce: (action$) =>
      action$.pipe(
        ofType(typed),
        debounceTime(200),
        map(({ payload }) => find.request(payload)),
      ),
    find: asyncEpic(
      find,
      (query, { dependencies, state$, signal }: Context) =>
        dependencies.api.search(query, state$.value.faults, signal),
      { timeout: 10_000 },
    ),
  },
});
