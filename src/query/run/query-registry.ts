import {
  addTo,
  key,
  removeFrom,
  type Hop,
  type InspectableQuery,
  type Kernel,
} from '../../inner.js';
import { keyOf } from '../input-key.js';
import type { QueryAction } from '../query-spec.js';
import type { ReadScheduler, Watch } from './read-scheduler.js';

type Listener = (action: QueryAction, hop?: Hop) => void;

/** A query's name in one runtime. It outlasts the runs of its epic, since watchers outlast a reset. */
export interface RegisteredQuery extends InspectableQuery {
  /** By key, for the entries that are watched. */
  readonly watches: Map<string, Watch>;
  /** That of the epic's present run. */
  scheduler?: ReadScheduler | undefined;
  /**
   * Calls `listener` as soon as the reducers have had an action of this type, or with no type,
   * whenever the state has changed with no action. Returns the undo.
   */
  listen(type: string | undefined, listener: Listener): () => void;
}

export const QUERIES = key<Map<string, RegisteredQuery>>('queries');
const LISTENERS = key<Map<string | undefined, Set<Listener>>>('queryListeners');

/** From the first call on, the query's watchers are counted, even while it is released. */
export function registerQuery(kernel: Kernel, name: string): RegisteredQuery {
  const byName = kernel.feature(QUERIES, () => new Map<string, RegisteredQuery>());
  const known = byName.get(name);
  if (known) return known;

  const listeners = kernel.feature(LISTENERS, routeUpdates);
  const watches = new Map<string, Watch>();
  const query: RegisteredQuery = {
    watches,
    listen(type, listener) {
      addTo(listeners, type, listener);
      return () => removeFrom(listeners, type, listener);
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

/** One listener on the kernel serves all queries, so an action costs only those that hear it. */
function routeUpdates(kernel: Kernel): Map<string | undefined, Set<Listener>> {
  const listeners = new Map<string | undefined, Set<Listener>>();
  kernel.afterReduce.add(({ action, hop, replayed }) => {
    const due = !replayed && listeners.get(action?.type);
    if (due) for (const listener of due) listener(action as QueryAction, hop);
  });
  return listeners;
}
