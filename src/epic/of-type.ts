import type { Action } from 'redux';
import { filter, type Observable, type OperatorFunction } from 'rxjs';
import { typesOf, type ActionMatcher, type MatchedAction } from '../action/action-type.js';
import { hostOf } from './epic-host.js';

/**
 * An operator that keeps the actions of the given types or creators, and narrows their type. As the
 * first operator on a runtime's `action$`, `ofType` is routed by type, so other actions cost the
 * epic nothing.
 *
 * @example
 * const pong = (action$) => action$.pipe(ofType(ping), map(() => ponged()));
 */
export function ofType<Input, const Matchers extends readonly ActionMatcher[]>(
  ...matchers: Matchers
): OperatorFunction<Input, MatchedAction<Matchers[number], Input>> {
  // A call with no argument is checked as if it had passed `undefined`, so that it throws.
  const types = typesOf(matchers.length ? matchers : [undefined], 'ofType');
  const matches = (action: unknown): boolean =>
    types.includes((action as Partial<Action> | undefined)?.type as string);

  // The cast is safe, since only actions of the matchers' types get through.
  return (source) =>
    (hostOf(source)?.route(types) ?? source.pipe(filter(matches))) as Observable<
      MatchedAction<Matchers[number], Input>
    >;
}
