import { useInsertionEffect, useMemo, useRef, useSyncExternalStore } from 'react';
import type { Module, Runtime } from '../../index.js';
import { connectQuery } from '../../query/connect-query.js';
import type { QueryConnection } from '../../query/query-connection.js';
import type { QueryEntry } from '../../query/query-types.js';
import { useEarlyEffect } from '../commit-timing.js';
import { holdModule } from '../loading/hold-module.js';
import { bindingOf, type Snapshots } from '../module-binding.js';
import { useProvided } from '../use-provided.js';
import { entryWatcher, type EntryWatcher, type Select } from './entry-watcher.js';

/**
 * Pass `skip` as the input of `useQuery` or `useQueries` while there is no input yet. Nothing is
 * read, and the entry is `'idle'`.
 */
export const skip: unique symbol = /* @__PURE__ */ Symbol.for('epic-runtime.skip');

const heldForGood = /* @__PURE__ */ new WeakSet<QueryConnection>();

/**
 * Takes one hold that never ends, so that the query stays loaded, and a new version can replace it.
 */
export function holdForGood(runtime: Runtime, query: Module, connection: QueryConnection): void {
  if (heldForGood.has(connection)) return;
  holdModule(runtime, query, 'arriving');
  heldForGood.add(connection);
}

/** Loads a query as `useModule` does, but never releases the query. */
export function useConnection(
  hook: string,
  query: Module,
): { runtime: Runtime; connection: QueryConnection; binding: Snapshots } {
  const context = useProvided(
    'add',
    `${hook} needs a runtime, and not a composite or a plain store,`,
  );
  const runtime = context.store;
  const connection = connectQuery(runtime, query, hook);
  const binding = bindingOf(context, query);
  useInsertionEffect(binding.announce);
  useEarlyEffect(binding.show, [binding]);
  useEarlyEffect(() => holdForGood(runtime, query, connection), [runtime, query, connection]);
  return { runtime, connection, binding };
}

interface EntryOptions {
  readonly select?: Select;
  readonly keepPrevious?: boolean | undefined;
  /** Whether the component suspends while the entry has no data. */
  readonly suspends?: boolean;
}

/** Watches one entry, for `useQuery` and `useSuspenseQuery`. */
export function useEntry(
  hook: string,
  query: Module,
  input: unknown,
  { select, keepPrevious = false, suspends = false }: EntryOptions,
): { entry: QueryEntry; runtime: Runtime; connection: QueryConnection; key: string | undefined } {
  const { runtime, connection, binding } = useConnection(hook, query);
  const key = input === skip ? undefined : connection.keyOf(input);
  const committed = useRef<readonly [QueryConnection, EntryWatcher]>(undefined);
  const watcher = useMemo(() => {
    const last = committed.current;
    const keeps = keepPrevious && last?.[0] === connection;
    return entryWatcher(connection, binding, key, keeps ? last[1].keyShown() : undefined, suspends);
  }, [connection, binding, key, keepPrevious, suspends]);
  useEarlyEffect(() => {
    committed.current = [connection, watcher];
  }, [connection, watcher]);

  const entry = useSyncExternalStore(
    watcher.subscribe,
    () => watcher.read(select),
    () => watcher.readOnServer(select),
  );
  return { entry, runtime, connection, key };
}
