import { defineModule, defineReducer, ofType } from 'epic-runtime';
import { distinctUntilChanged, filter, map, skip, type Observable } from 'rxjs';
import { createAction } from 'typesafe-actions';
import type { Faults } from '../../api-types';

export const faultsSet = createAction('faults/set')<Partial<Faults>>();
export const crashAsked = createAction('faults/crashAsked')();
/** It stands for the browser's `online` event, which queries and the outbox hear by themselves. */
export const serverBack = createAction('faults/serverBack')();

const NONE: Faults = { slow: false, failing: false, offline: false, chatty: false };

/** Whether the switches let no call succeed, at once and at each change. */
export function isDown(state$: Observable<{ faults: Faults }>): Observable<boolean> {
  return state$.pipe(
    map(({ faults: { failing, offline } }) => failing || offline),
    distinctUntilChanged(),
  );
}

/** Ways to make things go wrong. The modules that call the server require this one. */
export const faults = defineModule({
  name: 'faults',
  reducer: defineReducer(NONE).handleAction(faultsSet, (state, { payload }) => ({
    ...state,
    ...payload,
  })),
  epics: {
    // It follows the state, since a switch that is turned in another tab comes with no action.
    recover: (_action$, state$) =>
      isDown(state$).pipe(
        skip(1),
        filter((down) => !down),
        map(() => serverBack()),
      ),
    crash: (action$) =>
      action$.pipe(
        ofType(crashAsked),
        map(() => {
          throw new Error('Boom');
        }),
      ),
  },
});
