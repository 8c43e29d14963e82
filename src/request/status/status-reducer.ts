import { isInit, LOAD } from '../../action/load.js';
import type { Kernel } from '../../kernel/kernel.js';
import { sliceOf } from '../../kernel/state.js';
import { expectNoPromise } from '../../base/mistake.js';
import { PUT_SLICES } from '../../module/put-slices.js';
import type { RequestAction } from '../async-actions.js';
import { KEEPS_STATUS } from '../is-request.js';
import type { RequestSpec } from '../request-spec.js';
import {
  atRest,
  begun,
  cleared,
  ended,
  IDLE,
  initialStatus,
  SUCCESS,
  type Status,
} from './request-status.js';

type StatusReducer = (slice: Status | undefined, action: RequestAction) => Status;

/** The `meta` of a request's `clear`. */
export const CLEARS_STATUS = { clears: 'status' };

/** The reducer of the request `name`, routed by its `handlers`. */
export function statusReducer(name: string, key: RequestSpec['key']): StatusReducer {
  const initial = initialStatus(Boolean(key));

  function keyOf(input: unknown): string | undefined {
    try {
      return key && String(expectNoPromise(key(input), 'key'));
    } catch {
      // The epic meets the same error, and answers with a failure.
      return undefined;
    }
  }
  const end = (slice: Status, { meta }: RequestAction, left: Status): Status =>
    ended(slice, keyOf((meta as { input?: unknown } | undefined)?.input), left);

  function clear(slice: Status, { payload, meta }: RequestAction): Status {
    if ((meta as typeof CLEARS_STATUS | undefined)?.clears !== CLEARS_STATUS.clears) return slice;
    const isForOne = key && payload !== undefined;
    const one = isForOne ? keyOf(payload) : undefined;
    return isForOne && one === undefined ? slice : cleared(slice, one);
  }

  const handlers = new Map<string, (slice: Status, action: RequestAction) => Status>([
    [`${name}/request`, (slice, { payload }) => begun(slice, keyOf(payload))],
    [`${name}/success`, (slice, action) => end(slice, action, SUCCESS)],
    [`${name}/aborted`, (slice, action) => end(slice, action, IDLE)],
    [
      `${name}/failure`,
      (slice, action) => end(slice, action, { status: 'failure', error: action.payload ?? null }),
    ],
    [`${name}/clear`, clear],
  ]);

  const reducer: StatusReducer = (slice = initial, action) => {
    const handler = handlers.get(action.type);
    if (handler) return handler(slice, action);
    // A slice that was preloaded, kept or restored has no work behind it.
    return action.type === LOAD || isInit(action) ? atRest(slice, Boolean(key)) : slice;
  };
  return Object.assign(reducer, { handlers: Object.fromEntries(handlers), [KEEPS_STATUS]: true });
}

/**
 * Keeps the status true when an ending didn't reach the reducers, because a reducer threw or
 * middleware held the ending back. Only the request's own reducer then gets the ending, and the new
 * slice is put with no action.
 */
export function statusRepair(name: string, reducer: StatusReducer): RequestSpec['afterEnding'] {
  return (kernel: Kernel, ending, lost, idle) => {
    if (!(idle || lost) || kernel.disposed) return;
    const slice = sliceOf(Object(kernel.state) as Record<string, unknown>, name) as
      Status | undefined;
    if (slice?.status !== 'pending' || kernel.observers.replayed) return;
    const told = ending ? reducer(slice, ending) : slice;
    try {
      kernel.feature(PUT_SLICES)?.({ [name]: idle ? reducer(told, { type: LOAD }) : told });
    } catch (error) {
      kernel.reports.send({ error, phase: 'middleware', module: name });
    }
  };
}
