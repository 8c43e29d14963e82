import { defineModule, defineReducer, ofType } from 'epic-runtime';
import type { Action } from 'redux';
import type { StateObservable } from 'redux-observable';
import { filter, map, startWith, type Observable } from 'rxjs';
import { createAction } from 'typesafe-actions';
import { followed, restored } from '../navigation/navigation';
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
 * The composite's epic. It hears the navigation runtime and speaks to the explorer's, and neither
 * knows of the other. Remove it, and the feature is gone.
 */
export function rememberVisits(
  action$: Observable<Action>,
  state$: StateObservable<{ route: Route }>,
): Observable<Action> {
  return action$.pipe(
    ofType(followed, restored),
    map(({ payload }) => payload),
    startWith(state$.value.route),
    filter((route) => route.page === 'package'),
    map(({ name }) => viewed(name)),
  );
}
