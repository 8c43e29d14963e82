import type { Action } from 'redux';
import type { Module, Runtime } from '../index.js';
import { Router, sliceOf, type Kernel, type Sink, type State } from '../inner.js';
import { awaitEntry, type AwaitOptions } from './await-entry.js';
import { inputOf, keyOf } from './input-key.js';
import type { QueryEntry } from './query-types.js';
import { QUERIES, type RegisteredQuery } from './run/query-registry.js';
import { forEachChange } from './slice/hash-tree.js';
import { EMPTY, entryIn, openSlice } from './slice/query-slice.js';

/** The parts of a query that are needed to watch its entries. */
export interface WatchedQuery extends Module {
  readonly watch: (input: unknown) => Action;
  readonly unwatch: (input: unknown) => Action;
}

/** One query in one runtime, as `watchQuery`, `loadQuery` and the React hooks use it. */
export interface QueryConnection {
  readonly kernel: Kernel;
  readonly entryIn: typeof entryIn;
  readonly keyOf: (input: unknown) => string;
  /** The runtime's record of the query's watchers and scheduler, once the query is loaded. */
  readonly registered: () => RegisteredQuery | undefined;
  /** Gives `sink` an entry now and after each change. Returns the function that ends the watch. */
  readonly watch: (key: string, sink: Sink<QueryEntry>) => () => void;
  /** Watches an entry until it isn't fetching, and gives its data. */
  readonly load: (key: string, options: AwaitOptions) => Promise<unknown>;
}

export function connect(runtime: Runtime, kernel: Kernel, query: WatchedQuery): QueryConnection {
  const { name } = query;
  const { observers } = kernel;
  const registered = (): RegisteredQuery | undefined => kernel.feature(QUERIES)?.get(name);
  /**
   * The watchers, by the keys of their entries. Undefined until the first watch loads the query.
   */
  let watchers: Router<void> | undefined;
  /** The slice that observers were last told of. */
  let slice = EMPTY;

  /** Loads the query for good, and returns a router that wakes the watchers of changed entries. */
  function addQuery(): Router<void> {
    runtime.add(query);
    const router = new Router<void>(kernel.reports.onThrow);
    const next = (state: State): void => {
      const old = slice;
      slice = openSlice(sliceOf(state, name));
      forEachChange(old.rows, slice.rows, (key) => router.emit(undefined, router.routes.get(key)));
    };
    observers.followState({ next, complete: () => router.close() }, [name]);
    return router;
  }

  function watch(key: string, sink: Sink<QueryEntry>): () => void {
    const complete = (): void => sink.complete?.();
    if (kernel.disposed) {
      complete();
      return () => undefined;
    }
    const router = (watchers ??= addQuery());
    const input = inputOf(key);
    runtime.dispatch(query.watch(input));

    let last: QueryEntry | undefined;
    const next = (): void => {
      const entry = entryIn(slice, key);
      if (entry !== last) sink.next((last = entry));
    };
    const remove = router.add({ next, complete }, [key]);
    // The sink may dispatch from its first call. Being atomic delivers that action after the call.
    kernel.queue.atomically(next);
    return () => {
      remove();
      if (!kernel.disposed) runtime.dispatch(query.unwatch(input));
    };
  }

  const load: QueryConnection['load'] = (key, options) =>
    awaitEntry(kernel, name, key, watch, options);

  return { kernel, entryIn, keyOf: (input) => keyOf(input, name), registered, watch, load };
}
