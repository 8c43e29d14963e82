import { createCustomAction } from 'typesafe-actions';
import { isPlain } from '../base/value-kind.js';
import type { AsyncFailure, RequestAction } from './async-actions.js';
import type { RequestSpec } from './request-spec.js';

export type RequestCreator = (value?: unknown, input?: unknown) => RequestAction;

type Kind = 'request' | 'success' | 'failure' | 'aborted' | 'progress' | 'cancel';

/** A request's creators. They generate no id, so that a marble test can write each action down. */
export function creatorsOf(name: string): Record<Kind, RequestCreator> {
  const creator = (
    kind: Kind,
    fields: (value: unknown, input: unknown) => object,
  ): RequestCreator => createCustomAction(`${name}/${kind}`, fields);
  const answer = (payload: unknown, input: unknown): object =>
    payload === undefined ? { meta: { input } } : { payload, meta: { input } };
  return {
    request: creator('request', withPayload),
    success: creator('success', answer),
    failure: creator('failure', answer),
    aborted: creator('aborted', (input) => answer(input, input)),
    progress: creator('progress', answer),
    cancel: creator('cancel', withPayload),
  };
}

export function withPayload(payload: unknown): object {
  return payload === undefined ? {} : { payload };
}

/**
 * Makes an ending with a creator from `creatorsOf`. The ending keeps the request action's `meta`.
 */
export const answerWithInput: RequestSpec['answer'] = (creator, value, { payload, meta }) => {
  const action = (creator as RequestCreator)(value, payload);
  return isPlain(meta) ? { ...action, meta: { ...meta, input: payload } } : action;
};

/**
 * Whether an action is the `failure` of any request or query. Give the payload's type if your
 * `mapError` changes it.
 *
 * @example
 * action$.pipe(filter(isFailure), filter(({ payload }) => payload.code === 401), map(() => signedOut()));
 */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- the caller states it
export function isFailure<Payload = AsyncFailure>(
  action: unknown,
): action is { type: `${string}/failure`; payload: Payload; meta: { input: unknown } } {
  const { type, meta } = Object(action) as Partial<RequestAction>;
  // Middleware that copies through JSON leaves an empty `meta` where there was no input.
  const hasInput = isPlain(meta) && ('input' in meta || !Object.keys(meta).length);
  return hasInput && typeof type === 'string' && type.endsWith('/failure');
}
