import type { Action } from 'redux';
import { describeValue, mistake } from '../base/mistake.js';
import { typeOf, type ActionCreator } from '../action/action-type.js';

/** The creators that typesafe-actions' `createAsyncAction` returns. */
export interface AsyncActions {
  /** Starts a request. */
  readonly request: ActionCreator;
  /** The ending of work that gave a result. */
  readonly success: ActionCreator;
  /** The ending of work that threw or timed out. */
  readonly failure: ActionCreator;
  /** Aborts the requests in flight. */
  readonly cancel?: ActionCreator | undefined;
  /** The ending of an aborted request. Add it to a group as in `{ ...group, aborted }`. */
  readonly aborted?: ActionCreator | undefined;
  /** The action that the work's `progress` sends. Add it as in `{ ...group, progress }`. */
  readonly progress?: ActionCreator | undefined;
}

/** The payload of the action that a creator makes. */
export type PayloadOf<Creator extends ActionCreator> =
  ReturnType<Creator> extends { payload: infer Payload } ? Payload : undefined;

/**
 * What a creator is called with. The argument differs from the payload if the creator transforms
 * it.
 */
export type ArgumentOf<Creator extends ActionCreator> =
  Parameters<Creator> extends [] ? undefined : Parameters<Creator>[0];

/**
 * The payload of a `failure` action, unless `mapError` makes another. The payload is plain data.
 */
export interface AsyncFailure {
  /** The `name` of what was thrown, or `'Error'` if it has none. */
  name: string;
  /** The `message` of what was thrown, or else a description of the thrown value. */
  message: string;
  /** The `code` of what was thrown, if that is a string or a number. */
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
    // The creator throws without its second argument, so it gets `meta` after all.
    return { meta, ...create(value, meta) };
  }
  // A creator that makes a `meta` of its own may need the caller's `meta` to make it.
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

/** The type of a group's `request` action. Throws if `actions` isn't a whole group. */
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
