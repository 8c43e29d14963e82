import { key } from '../kernel/key.js';

/** Where a slice from outside the runtime comes from, and what it is about to replace. */
export interface Arrival {
  readonly source: 'server' | 'storage';
  readonly current: unknown;
  readonly time: number;
}

export const ARRIVAL = key<Arrival>('arrival');

/**
 * Prepares a slice from a server or from another tab. A query's slice mustn't replace the entries
 * that are there, so it gets a note, by which its reducer merges the two on the next load action.
 * Any other slice is returned as it is.
 */
export function arriving(slice: unknown, current: unknown, source: Arrival['source']): unknown {
  if (!Object.hasOwn(Object(slice) as object, '~query')) return slice;
  const arrival: Arrival = { source, current, time: Date.now() };
  return Object.defineProperty({ ...(slice as object) }, ARRIVAL, { value: arrival });
}
