import type { Action } from 'redux';
import { mistake } from '../base/mistake.js';
import { isPlain } from '../base/value-kind.js';
import { declaredType } from './action-type.js';

/** As Redux 5's `isAction`, which Redux 4 lacks. */
export function isAction(value: unknown): value is Action & { type: string } {
  return isPlain(value) && typeof value.type === 'string';
}

/** Throws, with the likely mend, unless what has come through the middleware is an action. */
export function expectAction(value: unknown): asserts value is Action {
  if (isAction(value)) return;
  throw mistake(
    'an action: a plain object with a string type',
    value,
    process.env.NODE_ENV !== 'production' && likelyMend(value),
  );
}

function likelyMend(value: unknown): string {
  if (typeof value === 'function') {
    const type = declaredType(value);
    return type === undefined
      ? 'Use defineRequest or asyncEpic for async work, or add thunk middleware. If it is an action creator, call it.'
      : `It is the creator of "${type}": call it, and dispatch what it returns.`;
  }
  if (typeof value !== 'object' || value === null) {
    return 'In an epic, return an action from `map`, or end with `ignoreElements()` to emit nothing.';
  }
  if (Array.isArray(value)) return 'To emit several actions, use `mergeMap` in place of `map`.';
  if ('then' in value || 'subscribe' in value) {
    return 'To wait for it, use `mergeMap` or `switchMap` in place of `map`, or use defineRequest or asyncEpic.';
  }
  if (!isPlain(value)) return 'Spread an instance into a plain object: { ...action }.';
  return 'Make it with an action creator, and look for a misspelt type constant.';
}
