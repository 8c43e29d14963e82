import { mistake } from '../base/mistake.js';
import type { Runtime } from '../index.js';
import { KERNEL, key, valueAt, type Kernel } from '../inner.js';
import type { QueryConnection } from './query-connection.js';

/**
 * The key of a query's method that connects the query to a runtime. The query carries that code so
 * that the React entry point needn't import it.
 */
export const CONNECT = key<(runtime: Runtime, kernel: Kernel) => QueryConnection>('connect');

/**
 * Checks the arguments of the function named `caller`, and returns the query's connection to the
 * runtime. The connection is the same object each time, and getting it loads nothing.
 */
export function connectQuery(runtime: unknown, query: unknown, caller: string): QueryConnection {
  const kernel = valueAt(runtime, KERNEL);
  if (!kernel || !('add' in (runtime as object))) {
    throw mistake(`a runtime, and not a composite or a plain store, in ${caller}`, runtime);
  }
  const connect = valueAt(query, CONNECT);
  if (!connect) throw mistake(`a query from defineQuery in ${caller}`, query);
  return connect(runtime as Runtime, kernel);
}
