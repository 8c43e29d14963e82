import { useEffect } from 'react';
import { mistake } from '../../base/mistake.js';
import type { Module } from '../../index.js';
import type { AnyQuery, DataOf, InputParameter } from '../../query/query-types.js';
import { hasData } from '../../query/slice/row.js';
import { endSuspension, suspend } from './suspend.js';
import { holdForGood, useEntry } from './use-entry.js';

/**
 * Watches a query's entry for one input, and returns the entry's data. The component suspends until
 * there is data. If the first read fails, the hook throws the entry's error to the nearest error
 * boundary.
 *
 * @example
 * const { title } = useSuspenseQuery(article, slug);
 */
export function useSuspenseQuery<Query extends AnyQuery>(
  query: Query,
  ...input: InputParameter<Query>
): DataOf<Query>;

export function useSuspenseQuery(query: Module, input?: unknown): unknown {
  const { entry, runtime, connection, key } = useEntry('useSuspenseQuery', query, input, {
    suspends: true,
  });
  useEffect(() => endSuspension(connection, key as string));
  if (key === undefined) throw mistake('an input in useSuspenseQuery', 'skip', 'Use useQuery.');
  if (hasData(entry)) return entry.data;
  throw suspend(connection, key, () => holdForGood(runtime, query, connection));
}
