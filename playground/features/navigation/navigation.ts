import {
  createRuntime,
  defineModule,
  defineReducer,
  type Runtime,
  type StateOf,
} from 'epic-runtime';
import { isAction, type Middleware } from 'redux';
import { fromEvent, map, type Observable } from 'rxjs';
import { createAction, isActionOf } from 'typesafe-actions';
import { pathOf, routeOf, type Route } from './route';

/** The user followed a link. */
export const followed = createAction('route/followed')<Route>();
/** The browser went back or forward. */
export const restored = createAction('route/restored')<Route>();

export const route = defineModule({
  name: 'route',
  reducer: defineReducer<Route>({ page: 'search' }).handleAction(
    [followed, restored],
    (current, { payload }) => (pathOf(payload) === pathOf(current) ? current : payload),
  ),
  epic: (_action$, _state$, { traversed$ }: { traversed$: Observable<string> }) =>
    traversed$.pipe(map((path) => restored(routeOf(path)))),
});

/** Private to the navigation runtime: no other store's actions pass it. */
const writeHistory =
  ({ history, location }: Window): Middleware =>
  () =>
  (next) =>
  (action) => {
    if (
      isAction(action) &&
      isActionOf(followed, action) &&
      pathOf(action.payload) !== location.pathname
    ) {
      history.pushState(null, '', pathOf(action.payload));
    }
    return next(action);
  };

export function createNavigation(window: Window): Runtime<StateOf<typeof route>> {
  return createRuntime({
    modules: [route],
    middleware: [writeHistory(window)],
    preloadedState: { route: routeOf(window.location.pathname) },
    dependencies: { traversed$: fromEvent(window, 'popstate', () => window.location.pathname) },
  });
}
