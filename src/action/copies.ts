import type { Action } from 'redux';
import { isPlain } from '../base/value-kind.js';

/**
 * The one rule by which an action is followed through middleware and operators, which may copy or
 * rewrite it: while it is on its way, an action of its type that is made under it is a copy.
 */
export function isCopy(action: unknown, original: unknown): boolean {
  return (action as Partial<Action> | undefined)?.type === (original as Action).type;
}

/** Deeper than any payload but one with a cycle. */
const DEEPEST = 20;

/** Whether a copy's payload has all that the original's has. It may add fields, but change none. */
export function includesAll(copy: unknown, original: unknown, depth = DEEPEST): boolean {
  if (Object.is(copy, original)) return true;
  const within = ([name, value]: [string, unknown]): boolean =>
    includesAll((copy as Record<string, unknown>)[name], value, depth - 1);
  const alike = Array.isArray(original)
    ? Array.isArray(copy) && copy.length === original.length
    : isPlain(original) && isPlain(copy);
  return alike && depth > 0 && Object.entries(original as object).every(within);
}
