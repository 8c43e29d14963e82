import { key } from '../kernel/key.js';

/** On a slice from another tab: the slice that it is about to replace. */
export const REPLACES = key<unknown>('replaces');

/**
 * Prepares a slice from another tab. A query's slice mustn't replace the reads and patches that are
 * in flight here, so it gets a note, by which its reducer merges the two on the next load action.
 * Any other slice is returned as it is.
 */
export function arriving(slice: unknown, current: unknown): unknown {
  if (!Object.hasOwn(Object(slice) as object, '~query')) return slice;
  return Object.defineProperty({ ...(slice as object) }, REPLACES, { value: current });
}
