import { defineModule, defineReducer } from 'epic-runtime';
import type { Action } from 'redux';
import { distinctUntilChanged, filter, map, type Observable } from 'rxjs';
import { createAction } from 'typesafe-actions';
import { detail } from '../detail/detail';
import type { Route } from '../navigation/route';

export const viewed = createAction('recent/viewed')<string>();

const MOST_REMEMBERED = 5;

export const recent = defineModule({
  name: 'recent',
  reducer: defineReducer<readonly string[]>([]).handleAction(viewed, (names, { payload }) =>
    [payload, ...names.filter((name) => name !== payload)].slice(0, MOST_REMEMBERED),
  ),
});

/**
 * The composite's epic. It reads the navigation runtime's route and the explorer's cache, and
 * neither knows of the other. A package counts as viewed once it is on show, so a 404 doesn't.
 */
export function rememberVisits(
  _action$: Observable<Action>,
  state$: Observable<{ route: Route }>,
): Observable<Action> {
  return state$.pipe(
    map((state) =>
      state.route.page === 'package' ? detail.entry(state, state.route.name).data?.name : undefined,
    ),
    distinctUntilChanged(),
    filter((name) => name !== undefined),
    map((name) => viewed(name)),
  );
}
