import { defineModule, defineReducer, ofType } from 'epic-runtime';
import { debounceTime, map } from 'rxjs';
import { createAction } from 'typesafe-actions';
import { apiQuery } from '../../app/api-request';
import { faults, serverBack } from '../faults/faults';

export const typed = createAction('search/typed')<string>();
export const paused = createAction('search/paused')<string>();

/** Each query has an entry of its own, so a slow old answer can't land on a newer search. */
export const results = apiQuery({
  name: 'results',
  requires: [faults],
  work: (query: string, context, after?: string) =>
    context.dependencies.api.search(query, after, context),
})
  .paged(({ name }) => name)
  .staleOn(serverBack);

/** `text` is what the field shows. `query` follows it once the typing has paused. */
export const search = defineModule({
  name: 'search',
  requires: [results],
  reducer: defineReducer({ text: '', query: '' })
    .handleAction(typed, (state, { payload }) => ({ ...state, text: payload }))
    .handleAction(paused, (state, { payload }) => ({ ...state, query: payload })),
  epic: (action$) =>
    action$.pipe(
      ofType(typed),
      debounceTime(200),
      map(({ payload }) => paused(payload.trim())),
    ),
});
