import { useMemo, useSyncExternalStore } from 'react';
import { expectArray } from '../../base/mistake.js';
import type { Module } from '../../index.js';
import type { AnyQuery, DataOf, FailureOf, InputOf, QueryEntry } from '../../query/query-types.js';
import { watcherGroup } from './watcher-group.js';
import { skip, useConnection } from './use-entry.js';

/**
 * Watches a query's entries for any number of inputs while the component is mounted. Returns the
 * entries in the order of the inputs, in an array that stays the same until an entry changes.
 *
 * @example
 * const members = useQueries(user, team.memberIds);
 */
export function useQueries<Query extends AnyQuery>(
  query: Query,
  inputs: readonly (InputOf<Query> | typeof skip)[],
): readonly QueryEntry<DataOf<Query>, FailureOf<Query>>[];

export function useQueries(query: Module, inputs: readonly unknown[]): readonly QueryEntry[] {
  const { connection, binding } = useConnection('useQueries', query);
  expectArray(inputs, 'the inputs of useQueries');
  // The keys are compared as text, so that an equal array that is new in each render changes
  // nothing.
  const keys = JSON.stringify(
    inputs.map((input) => (input === skip ? null : connection.keyOf(input))),
  );
  const group = useMemo(() => watcherGroup(connection, binding), [connection, binding]);
  const view = useMemo(() => group(JSON.parse(keys) as (string | null)[]), [group, keys]);
  return useSyncExternalStore(view.subscribe, view.read, view.readOnServer);
}
