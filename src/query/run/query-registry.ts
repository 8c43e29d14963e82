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
/** Called just before the reducers have an action. What it returns is called just after. */
type Interceptor = (action: QueryAction, hop: Hop) => () => void;

/** A query's name in one runtime. It outlasts the runs of its epic, since watchers outlast a reset. */
export interface RegisteredQuery extends InspectableQuery {
  /** By key, for the entries that are watched. */
  readonly watches: Map<string, Watch>;
  /** By key, those among the watchers who only wait for one answer. */
  readonly loads: Map<string, Set<object>>;
  /** That of the epic's present run. */
  scheduler?: ReadScheduler | undefined;
  /**
   * Calls `listener` as soon as the reducers have had an action of this type, or with no type,
   * whenever the state has changed with no action. Returns the undo.
   */
  listen(type: string | undefined, listener: Listener): () => void;
  /** Returns the undo. */
  intercept(type: string, interceptor: Interceptor): () => void;
}

interface Routes {
  readonly listeners: Map<string | undefined, Set<Listener>>;
  readonly interceptors: Map<string, Set<Interceptor>>;
}

export const QUERIES = key<Map<string, RegisteredQuery>>('queries');
const ROUTES = key<Routes>('queryRoutes');

/** From the first call on, the query's watchers are counted, even while it is released. */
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

/** One pair of listeners on the kernel serves all queries, so an action costs only those that hear it. */
function routeActions(kernel: Kernel): Routes {
  const routes: Routes = { listeners: new Map(), interceptors: new Map() };
  /** What follows the action that is being reduced. */
  let due: { readonly hop: Hop; readonly tasks: (() => void)[] } | undefined;
  // Requests decide on an action first, so that its job is known here.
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
