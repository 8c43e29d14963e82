import { findLossyValue } from '../base/lossy-value.js';
import { isPlain } from '../base/value-kind.js';

/**
 * The key of an input's entry: the input's JSON, with sorted fields. Throws if the input wouldn't
 * survive JSON unchanged.
 */
export function keyOf(input: unknown, query: string): string {
  if (typeof input === 'string' || Number.isFinite(input)) return JSON.stringify(input);
  if (input === undefined) return '';
  const lossy = findLossyValue(input);
  if (!lossy) return JSON.stringify(input, sortFields);
  throw new TypeError(
    `Expected the input of "${query}" to be JSON data, but input${lossy.path} is ${lossy.kind}.`,
  );
}

/** A copy of the input that has this key. */
export function inputOf(key: string): unknown {
  return key ? JSON.parse(key) : undefined;
}

function sortFields(_name: string, value: unknown): unknown {
  if (!isPlain(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
