import {
  asyncEpic,
  defineModule,
  defineReducer,
  ofType,
  type AsyncFailure,
  type WorkContext,
} from 'epic-runtime';
import type { Action } from 'redux';
import { debounceTime, map, type Observable } from 'rxjs';
import { createAction, createAsyncAction } from 'typesafe-actions';

export interface Services {
  api: { find(query: string): Observable<string[]> | Promise<string[]>; unused(): void };
  clock: () => number;
}

export const typed = createAction('typed')<string>();
export const search = createAsyncAction('search', 'found', 'failed', 'cancel')<
  string,
  string[],
  AsyncFailure,
  undefined
>();

export const debounce = (ms: number) => (action$: Observable<Action>) =>
  action$.pipe(
    ofType(typed),
    debounceTime(ms),
    map(({ payload }) => search.request(payload)),
  );

export const find = asyncEpic(search, (query, { dependencies }: WorkContext<Services>) =>
  dependencies.api.find(query),
);

export const booksWith = (ms: number) =>
  defineModule({
    name: 'books',
    reducer: defineReducer<string[]>([]).handleAction(search.success, (_, { payload }) => payload),
    epics: { debounce: debounce(ms), find },
  });

export const books = booksWith(3);

/** What a test that ought to fail threw. */
export function failureOf(test: () => void) {
  try {
    test();
  } catch (error) {
    return error as Error;
  }
  throw new Error('The test passed.');
}
