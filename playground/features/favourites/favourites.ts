import { defineModule, defineReducer, ofType } from 'epic-runtime';
import { map } from 'rxjs';
import { createAction } from 'typesafe-actions';
import { toast } from '../toasts/toasts';

export const toggled = createAction('favourites/toggled')<string>();

/** The module knows nothing of storage: `createStores` persists its slice. */
export const favourites = defineModule({
  name: 'favourites',
  reducer: defineReducer<readonly string[]>([]).handleAction(toggled, (names, { payload }) =>
    names.includes(payload) ? names.filter((name) => name !== payload) : [...names, payload],
  ),
  epic: (action$, state$) =>
    action$.pipe(
      ofType(toggled),
      map(({ payload: name }) => {
        const kept = state$.value.favourites.includes(name);
        return toast({
          kind: 'info',
          text: kept
            ? `Added ${name} to your favourites.`
            : `Removed ${name} from your favourites.`,
        });
      }),
    ),
});
