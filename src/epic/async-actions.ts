import type { Action } from 'redux';
import { describeValue, mistake } from '../mistake.js';
import { typeOf, type ActionCreator } from './action-type.js';

/** The creators that typesafe-actions' `createAsyncAction` returns. */
export interface AsyncActions {
  readonly request: ActionCreator;
  readonly success: ActionCreator;
  readonly failure: ActionCreator;
  readonly cancel?: ActionCreator | undefined;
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

/** Calls a creator, and sets `meta` where the creator doesn't. */
export function createWithMeta(
  creator: ActionCreator,
  value: unknown,
  meta: unknown,
): Action & { meta?: unknown } {
  // The public signatures have matched `value` to this creator.
  const create = creator as (value: unknown, meta?: unknown) => Action & { meta?: unknown };
  if (meta === undefined) return create(value);
  const action = create(value, meta);
  return 'meta' in action ? action : { ...action, meta };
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
  // `request` calls this each time, so the slow `process.env` is read last.
  if (!(request && success && failure) && process.env.NODE_ENV !== 'production') {
    throw mistake(
      '{ request, success, failure }',
      actions,
      'Pass the whole group, and finish it with a second call: createAsyncAction(…)<A, B, C>().',
    );
  }
  return typeOf(request, 'request');
}
