import { mistake } from '../base/mistake.js';
import type { Runtime } from '../index.js';
import { KERNEL, key, valueAt, type Kernel } from '../inner.js';
import type { QueryConnection } from './query-connection.js';

/** A query carries the code that watches it, so that the React entry point needn't import that. */
export const CONNECT = key<(runtime: Runtime, kernel: Kernel) => QueryConnection>('connect');

/** Checks the arguments of `caller`. It loads nothing, and gives the same connection each time. */
export function connectQuery(runtime: unknown, query: unknown, caller: string): QueryConnection {
  const kernel = valueAt(runtime, KERNEL);
  if (!kernel || !('add' in (runtime as object))) {
    throw mistake(`a runtime, and not a composite or a plain store, in ${caller}`, runtime);
  }
  const connect = valueAt(query, CONNECT);
  if (!connect) throw mistake(`a query from defineQuery in ${caller}`, query);
  return connect(runtime as Runtime, kernel);
}
