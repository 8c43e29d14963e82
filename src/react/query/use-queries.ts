import { useMemo, useSyncExternalStore } from 'react';
import { expectArray } from '../../base/mistake.js';
import type { Module } from '../../index.js';
import type { AnyQuery, DataOf, FailureOf, InputOf, QueryEntry } from '../../query/query-types.js';
import { watcherGroup } from './watcher-group.js';
import { skip, useConnection } from './use-entry.js';

/**
 * As `useQuery`, for any number of inputs. It returns their entries in order, in an array that stays
 * the same until one of them changes.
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
  // As text, so that an array that is new in each render changes nothing.
  const keys = JSON.stringify(
    inputs.map((input) => (input === skip ? null : connection.keyOf(input))),
  );
  const group = useMemo(() => watcherGroup(connection, binding), [connection, binding]);
  const view = useMemo(() => group(JSON.parse(keys) as (string | null)[]), [group, keys]);
  return useSyncExternalStore(view.subscribe, view.read, view.readOnServer);
}
