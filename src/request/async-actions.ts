import type { Action } from 'redux';
import { describeValue, mistake } from '../base/mistake.js';
import { typeOf, type ActionCreator } from '../action/action-type.js';

/** The creators that typesafe-actions' `createAsyncAction` returns. */
export interface AsyncActions {
  readonly request: ActionCreator;
  readonly success: ActionCreator;
  readonly failure: ActionCreator;
  readonly cancel?: ActionCreator | undefined;
  /** Not typesafe-actions' own: add these two as in `{ ...group, aborted }`. */
  readonly aborted?: ActionCreator | undefined;
  readonly progress?: ActionCreator | undefined;
}

/** The payload of the action that a creator makes. */
export type PayloadOf<Creator extends ActionCreator> =
  ReturnType<Creator> extends { payload: infer Payload } ? Payload : undefined;

/** What a creator is called with. It differs from the payload where a payload creator is set. */
export type ArgumentOf<Creator extends ActionCreator> =
  Parameters<Creator> extends [] ? undefined : Parameters<Creator>[0];

/** What a `failure` action carries unless `mapError` says otherwise. It is plain data. */
export interface AsyncFailure {
  name: string;
  message: string;
  code?: string | number;
}

/** A request, an ending or a progress action. */
export type RequestAction = Action & { readonly payload?: unknown; readonly meta?: unknown };

/**
 * Calls a creator, and sets `meta`. A creator hands all its arguments to its payload creator, so
 * the payload always comes from a call without `meta`.
 */
export function createWithMeta(
  creator: ActionCreator,
  value: unknown,
  meta: unknown,
): RequestAction {
  // The public signatures have matched `value` to this creator.
  const create = creator as (value: unknown, meta?: unknown) => RequestAction;
  if (meta === undefined) return create(value);
  let action: RequestAction;
  try {
    action = create(value);
  } catch {
    // It can't do without its second argument.
    return { meta, ...create(value, meta) };
  }
  // A creator that makes a `meta` of its own may make it from ours.
  return { ...action, meta: action.meta === undefined ? meta : create(value, meta).meta };
}

/** Makes plain data of whatever was thrown. */
export function toFailure(error: unknown): AsyncFailure {
  const { name, message, code } = Object(error) as Record<string, unknown>;
  return {
    name: typeof name === 'string' ? name : 'Error',
    message: typeof message === 'string' ? message : describeThrown(error),
    ...((typeof code === 'string' || typeof code === 'number') && { code }),
  };
}

function describeThrown(error: unknown): string {
  return typeof error === 'string' ? error : `Failed with ${describeValue(error)}`;
}

/** The type of a group's request, once the group is known to be one. */
export function requestTypeOf(actions: AsyncActions): string {
  const { request, success, failure } = Object(actions) as Partial<AsyncActions>;
  if (!(request && success && failure)) {
    throw mistake(
      '{ request, success, failure }',
      actions,
      process.env.NODE_ENV !== 'production' &&
        'Pass the whole group, and finish it with a second call: createAsyncAction(…)<A, B, C>().',
    );
  }
  return typeOf(request, 'request');
}
