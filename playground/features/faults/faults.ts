import { defineModule, defineReducer, ofType } from 'epic-runtime';
import { map } from 'rxjs';
import { createAction } from 'typesafe-actions';
import type { Faults } from '../../api-types';

export const faultsSet = createAction('faults/set')<Partial<Faults>>();
export const crashAsked = createAction('faults/crashAsked')();

/** Ways to make things go wrong. The modules that call the server require this one. */
export const faults = defineModule({
  name: 'faults',
  reducer: defineReducer<Faults>({ slow: false, failing: false }).handleAction(
    faultsSet,
    (state, { payload }) => ({ ...state, ...payload }),
  ),
  epics: {
    crash: (action$) =>
      action$.pipe(
        ofType(crashAsked),
        map(() => {
          throw new Error('Boom');
        }),
      ),
  },
});
