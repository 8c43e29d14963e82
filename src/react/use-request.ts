import { useCallback, useMemo } from 'react';
import type { KeyedRequestStatus, Module, RequestStatus, Runtime } from '../index.js';
import {
  expectModule,
  sliceOf,
  type ArgumentOf,
  type AsyncActions,
  type PayloadOf,
  type RequestOptions,
} from '../inner.js';
import { mistake } from '../base/mistake.js';
import { holdModule } from './loading/hold-module.js';
import { useModule } from './use-module.js';
import { useProvided } from './use-provided.js';

const NEEDS_RUNTIME = 'useRequest needs a runtime, and not a composite or a plain store,';

const IDLE: RequestStatus<unknown> = { status: 'idle', error: null };

type AnyRequest = Module<string, RequestStatus<unknown>> & AsyncActions;

/**
 * A copy of `RequestOptions` that an app's declaration files can spell out, since they can't name
 * that interface.
 */
type SendOptions = { [Key in keyof RequestOptions]: RequestOptions[Key] };

/** The function that sends a request. Its input may be left out if the work takes none. */
type Send<Input, Result> = undefined extends Input
  ? (input?: Input, options?: SendOptions) => Promise<Result>
  : (input: Input, options?: SendOptions) => Promise<Result>;

/**
 * Loads a request while the component is mounted. Returns a function that sends the request, and
 * the request's status. A request that was sent runs to its end even if the component unmounts. The
 * function's Promise may be ignored, since the status shows a failure.
 *
 * @example
 * const [publish, { status, error }] = useRequest(publishArticle);
 * return <button disabled={status === 'pending'} onClick={() => publish(draft)} />;
 */
export function useRequest<Request extends AsyncActions, Status extends RequestStatus<unknown>>(
  request: Request & Module<string, Status>,
): [send: Send<ArgumentOf<Request['request']>, PayloadOf<Request['success']>>, status: Status];
/**
 * Loads a request that has a `key` option while the component is mounted. Returns a function that
 * sends the request, and the status of the given key.
 */
export function useRequest<Request extends AsyncActions, Failure>(
  request: Request & Module<string, KeyedRequestStatus<Failure>>,
  key: string | number | undefined,
): [
  send: Send<ArgumentOf<Request['request']>, PayloadOf<Request['success']>>,
  status: RequestStatus<Failure>,
];

export function useRequest(request: AnyRequest, key?: string | number): [unknown, unknown] {
  const select = useMemo(() => statusSelector(request, key), [request, key]);
  const { store } = useProvided('add', NEEDS_RUNTIME);
  const send = useCallback(
    (input: unknown, options?: RequestOptions) => {
      const ending = sendHolding(store, request, input, options);
      // The status shows a failure, so a caller that ignores the Promise has missed nothing.
      ending.catch(() => undefined);
      return ending;
    },
    [store, request],
  );
  return [send, useModule(request, select)];
}

/** Sends a request, and keeps its module loaded until it has ended. */
async function sendHolding(
  runtime: Runtime,
  request: AnyRequest,
  input: unknown,
  options: RequestOptions | undefined,
): Promise<unknown> {
  const release = holdModule(runtime, request, 'mounted');
  try {
    // The hook's signature has matched the input to the request.
    return await runtime.request(request, input as never, options);
  } finally {
    release();
  }
}

/** Checks the hook's arguments, and returns what picks the status from the request's slice. */
function statusSelector(
  request: AnyRequest,
  key: unknown,
): (slice: RequestStatus<unknown>) => unknown {
  expectModule(request, 'useRequest');
  const initial = Object(request.reducer?.(undefined as never, { type: '' } as never)) as object;
  if (typeof request.request !== 'function' || !('status' in initial)) {
    throw new TypeError(
      `useRequest takes what defineRequest returns, and the module "${request.name}" isn't that.`,
    );
  }
  if (key === undefined) return (slice) => slice;
  if (typeof key !== 'string' && typeof key !== 'number') {
    throw mistake('the key of useRequest to be a string or a number', key);
  }
  if (!('byKey' in initial)) {
    throw new TypeError(
      `useRequest got a key, but the request "${request.name}" has no key option.`,
    );
  }
  return ({ byKey = {} }: Partial<KeyedRequestStatus<unknown>>) =>
    sliceOf(byKey, String(key)) ?? IDLE;
}
