import {
  addTo,
  key,
  registryOf,
  removeFrom,
  type Hop,
  type InspectableQuery,
  type Kernel,
} from '../../inner.js';
import { keyOf } from '../input-key.js';
import type { QueryAction } from '../query-spec.js';
import type { ReadScheduler, Watch } from './read-scheduler.js';

type Listener = (action: QueryAction) => void;
/**
 * Called just before the reducers get an action. The returned function is called just after them.
 */
type Interceptor = (action: QueryAction, hop: Hop) => () => void;

/**
 * What one runtime keeps under a query's name. Watchers outlast a reset, so this record outlasts
 * the runs of the query's epic.
 */
export interface RegisteredQuery extends InspectableQuery {
  /** The watchers of each watched entry, by key. */
  readonly watches: Map<string, Watch>;
  /** The watchers that only wait for one answer, as `loadQuery` does, by key. */
  readonly loads: Map<string, Set<object>>;
  /** The scheduler of the epic's present run. */
  scheduler?: ReadScheduler | undefined;
  /**
   * Calls `listener` as soon as the reducers have had an action of this type, or with no type,
   * whenever the state has changed with no action. Returns the undo.
   */
  listen(type: string | undefined, listener: Listener): () => void;
  /**
   * Has `interceptor` called around the reducers for each action of this type. Returns the undo.
   */
  intercept(type: string, interceptor: Interceptor): () => void;
}

interface Routes {
  readonly listeners: Map<string | undefined, Set<Listener>>;
  readonly interceptors: Map<string, Set<Interceptor>>;
}

export const QUERIES = key<Map<string, RegisteredQuery>>('queries');
const ROUTES = key<Routes>('queryRoutes');

/**
 * The query's record in this runtime. From the first call on, the query's watchers are counted,
 * even while its module is released.
 */
export function registerQuery(kernel: Kernel, name: string): RegisteredQuery {
  const byName = kernel.feature(QUERIES, () => new Map<string, RegisteredQuery>());
  const known = byName.get(name);
  if (known) return known;

  const { listeners, interceptors } = kernel.feature(ROUTES, routeActions);
  const watches = new Map<string, Watch>();
  const query: RegisteredQuery = {
    watches,
    loads: new Map(),
    listen(type, listener) {
      addTo(listeners, type, listener);
      return () => removeFrom(listeners, type, listener);
    },
    intercept(type, interceptor) {
      addTo(interceptors, type, interceptor);
      return () => removeFrom(interceptors, type, interceptor);
    },
  };
  const countBy = (step: number) => (action: QueryAction) => {
    const at = keyOf(action.payload, name);
    const watch = watches.get(at) ?? { count: 0, resets: 0 };
    watch.count += step;
    if (watch.count > 0) watches.set(at, watch);
    else watches.delete(at);
  };
  query.listen(`${name}/watch`, countBy(1));
  query.listen(`${name}/unwatch`, countBy(-1));
  byName.set(name, query);
  return query;
}

/**
 * One pair of listeners on the kernel serves all queries, so a query costs nothing on an action
 * that it doesn't listen to.
 */
function routeActions(kernel: Kernel): Routes {
  const routes: Routes = { listeners: new Map(), interceptors: new Map() };
  /** The tasks to run once the reducers have had the present action. */
  let due: { readonly hop: Hop; readonly tasks: (() => void)[] } | undefined;
  // Interceptors need an action's job, so the request registry has to plug into the kernel first.
  registryOf(kernel);
  kernel.beforeReduce.add((action, hop) => {
    const interceptors = routes.interceptors.get(action.type);
    due = interceptors && { hop, tasks: [...interceptors].map((each) => each(action, hop)) };
    return true;
  });
  kernel.afterReduce.add(({ action, hop, replayed }) => {
    if (replayed) return;
    const tasks = action && due?.hop === hop ? due?.tasks : undefined;
    if (action) due = undefined;
    routes.listeners.get(action?.type)?.forEach((listener) => listener(action as QueryAction));
    tasks?.forEach((task) => task());
  });
  return routes;
}
