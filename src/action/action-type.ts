import type { Action, Dispatch } from 'redux';
import { expectArray, mistake } from '../base/mistake.js';

/** Redux 5's `UnknownAction`, or Redux 4's `AnyAction`: an action with any further fields. */
export type UnknownAction = Dispatch extends Dispatch<infer Default> ? Default : never;

/** An action creator of typesafe-actions or Redux Toolkit. */
export type ActionCreator = (...parameters: never[]) => Action;

/** A way to name an action type: the string, or its creator. */
export type ActionMatcher = string | ActionCreator;

/** The members of `Input` that a matcher lets through. */
export type MatchedAction<Matcher, Input = Action> = Matcher extends (
  ...parameters: never[]
) => infer Created
  ? Created
  : Matcher extends string
    ? ActionWithType<Input, Matcher>
    : never;

type ActionWithType<Input, Type extends string> =
  Input extends Action<infer Declared>
    ? Declared extends Type
      ? Input
      : Type extends Declared
        ? Input & Action<Type>
        : never
    : Action<Type>;

/** The type that a creator declares, if it is one. */
export function declaredType(creator: unknown): string | undefined {
  if (typeof creator !== 'function') return undefined;
  const { type, getType } = creator as { type?: unknown; getType?: () => unknown };
  const declared = getType ? getType() : type;
  return typeof declared === 'string' ? declared : undefined;
}

/** The type string of a matcher. `subject` names the argument in the error. */
export function typeOf(matcher: unknown, subject: string): string {
  const type = typeof matcher === 'string' ? matcher : declaredType(matcher);
  if (type !== undefined) return type;
  throw mistake(
    `an action type or creator in ${subject}`,
    matcher,
    process.env.NODE_ENV !== 'production' &&
      (typeof matcher === 'function'
        ? "It declares no type. Pass its type string, or finish it: createAction('type')()."
        : 'Pass the creator uncalled, such as `search.request`, and look for a circular import.'),
  );
}

/** The type strings of a list of matchers. */
export function typesOf(matchers: readonly unknown[], subject: string): string[] {
  expectArray(matchers, subject);
  return matchers.map((matcher) => typeOf(matcher, subject));
}
