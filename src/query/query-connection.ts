import type { Action } from 'redux';
import { Subscription } from 'rxjs';
import { namedError } from '../base/mistake.js';
import type { Kernel } from '../kernel/kernel.js';
import { Router, type Sink } from '../kernel/router.js';
import { sliceOf, type State } from '../kernel/state.js';
import type { Module } from '../module/module-types.js';
import type { Runtime } from '../runtime/runtime-types.js';
import { inputOf, keyOf } from './input-key.js';
import type { QueryEntry } from './query-types.js';
import { QUERIES, type RegisteredQuery } from './run/query-registry.js';
import { now } from './run/read-scheduler.js';
import { forEachChange } from './slice/hash-tree.js';
import { EMPTY, entryIn, openSlice } from './slice/query-slice.js';

/** As much of a query as watching it takes. */
export interface WatchedQuery extends Module {
  readonly watch: (input: unknown) => Action;
  readonly unwatch: (input: unknown) => Action;
}

/** One query in one runtime, for those who watch its entries from outside. */
export class QueryConnection {
  readonly kernel: Kernel;
  readonly entryIn = entryIn;
  readonly #runtime: Runtime;
  readonly #query: WatchedQuery;
  /** The watchers, by the keys of their entries. It is made when the query is loaded. */
  #watchers: Router<void> | undefined;
  /** The slice that observers were last told of. */
  #slice = EMPTY;

  constructor(runtime: Runtime, kernel: Kernel, query: WatchedQuery) {
    this.kernel = kernel;
    this.#runtime = runtime;
    this.#query = query;
  }

  get registered(): RegisteredQuery | undefined {
    return this.kernel.feature(QUERIES)?.byName.get(this.#query.name);
  }

  keyOf(input: unknown): string {
    return keyOf(input, this.#query.name);
  }

  /** Whether watching an entry would first drop it. */
  hasExpired(key: string): boolean {
    const { usages, run } = this.registered ?? {};
    const usage = usages?.all.get(key);
    return Boolean(usage && run?.scheduler.hasExpired(usage));
  }

  /** Keeps an unwatched entry for at least so many more milliseconds, however short `keepFor` is. */
  keep(key: string, time: number): void {
    const { usages, run } = this.registered ?? {};
    const usage = usages?.all.get(key);
    if (usage && run && time > run.spec.keepFor) usages?.touch(usage, now() + time);
  }

  /** For Fast Refresh: a new version of the query takes over, once nothing watches the old one. */
  takeOver(): void {
    if (this.#watchers || this.kernel.disposed) return;
    const { usages, run } = this.registered ?? {};
    const isRival = run && run.reducer !== this.#query.reducer;
    if (isRival && ![...(usages?.all.values() ?? [])].some(({ watchers }) => watchers)) {
      this.#runtime.replace(this.#query);
    }
  }

  /** Watches an entry: `sink` gets it now, and after each change. Returns the undo. */
  watch(key: string, sink: Sink<QueryEntry>): () => void {
    const { kernel } = this;
    if (kernel.disposed) {
      sink.complete?.();
      return () => undefined;
    }
    const watchers = (this.#watchers ??= this.#loadQuery());
    const input = inputOf(key);
    this.#runtime.dispatch(this.#query.watch(input));

    let last: QueryEntry | undefined;
    const next = (): void => {
      const entry = entryIn(this.#slice, key);
      if (entry !== last) sink.next((last = entry));
    };
    // Atomic, so that a dispatch from the first call is delivered after it, not inside it.
    const remove = kernel.queue.atomically(() => {
      const undo = watchers.add({ next, complete: () => sink.complete?.() }, [key]);
      next();
      return undo;
    });
    return () => {
      remove();
      if (!kernel.disposed) this.#runtime.dispatch(this.#query.unwatch(input));
    };
  }

  /** Watches an entry until it isn't fetching, and gives its data. */
  load(key: string): Promise<unknown> {
    return new Promise((resolve, reject: (error: unknown) => void) => {
      const watching = new Subscription();
      // A read that began before the entry went stale doesn't count, so a write can be read back.
      const usage = this.registered?.usages.all.get(key);
      let readsToPass = usage?.isDue && usage.read === 'running' ? 1 : 0;
      let latest: QueryEntry | undefined;

      const settle = (entry?: QueryEntry): void => {
        if (entry?.status === 'success') resolve(entry.data);
        else if (entry?.status === 'failure') reject(entry.error);
        else reject(namedError('AbortError', `Loading "${this.#query.name}" was aborted.`));
        this.kernel.observers.call(() => watching.unsubscribe());
      };
      const next = (entry: QueryEntry): void => {
        const hasLanded = latest?.isFetching && entry.status !== 'idle';
        latest = entry;
        if (entry.isFetching) return;
        // At once, since under steady invalidation the next read begins within this dispatch.
        if (hasLanded && !readsToPass--) settle(entry);
        // In a microtask, any read that is due has begun.
        else void Promise.resolve().then(() => latest?.isFetching || settle(latest));
      };
      watching.add(this.watch(key, { next, complete: settle }));
    });
  }

  /** Loads it for good. A change of its slice then wakes only the changed entries' watchers. */
  #loadQuery(): Router<void> {
    const { observers, reports } = this.kernel;
    const { name } = this.#query;
    this.#runtime.add(this.#query);
    const watchers = new Router<void>(reports.onThrow);
    const next = (state: State): void => {
      const old = this.#slice;
      this.#slice = openSlice(sliceOf(state, name));
      forEachChange(old.rows, this.#slice.rows, (key) =>
        watchers.emit(undefined, watchers.routes.get(key)),
      );
    };
    observers.followState({ next, complete: () => watchers.close() }, [name]);
    return watchers;
  }
}
