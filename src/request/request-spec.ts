import { Observable, type RetryConfig } from 'rxjs';
import { typeOf, typesOf, type ActionCreator } from '../action/action-type.js';
import { after } from '../base/delay.js';
import type { Kernel } from '../kernel/kernel.js';
import { key } from '../kernel/key.js';
import { expectFunction, expectKnownFields, expectPositive, mistake } from '../base/mistake.js';
import {
  createWithMeta,
  requestTypeOf,
  type AsyncActions,
  type RequestAction,
} from './async-actions.js';
import type { AsyncEpicOptions, Concurrency, WorkContext } from './async-epic-types.js';

/** One kind of request, checked and ready to be served. `asyncEpic` and `defineRequest` make these. */
export interface RequestSpec extends Omit<AsyncEpicOptions, 'cancelOn' | 'retry'> {
  /**
   * The `name` that `onFailure` gets: the name from `defineRequest`, or else the request's type.
   */
  readonly name: string;
  readonly type: string;
  readonly actions: AsyncActions;
  readonly work: (payload: unknown, context: WorkContext) => unknown;
  readonly concurrency: Concurrency;
  readonly retry: RetryConfig | undefined;
  /** The action types that abort these requests. */
  readonly cancelTypes: readonly string[];
  /** Makes an ending, or a progress action, for a request. */
  readonly answer: (
    creator: ActionCreator,
    value: unknown,
    request: RequestAction,
  ) => RequestAction;
  /** Whether a cancelling action aborts only the requests that have the key of its payload. */
  readonly cancelsByKey?: (action: RequestAction) => boolean;
  /** Whether a request joins the newest job of its key, whatever the policy. */
  readonly joins?: (newest: { readonly key: unknown; readonly state: string }) => boolean;
  /** Called before a job is given to a gate or started. */
  beforeStart?: ((kernel: Kernel) => void) | undefined;
  /**
   * Called after each request. `ending` is given if the reducers never had it, and `lost` says that
   * a throw was the cause. `idle` says that no other request of this kind is in flight.
   */
  readonly afterEnding?: (
    kernel: Kernel,
    ending: RequestAction | undefined,
    lost: boolean,
    idle: boolean,
  ) => void;
}

/** Where the epic of a `defineRequest` keeps its spec. */
export const SPEC = key<RequestSpec>('spec');

const POLICIES: readonly unknown[] = ['switch', 'merge', 'concat', 'exhaust', 'join', 'latest'];

/** Checks the arguments, and makes a spec of them. Throws at the first mistake. */
export function createSpec(
  actions: AsyncActions,
  work: RequestSpec['work'],
  options: AsyncEpicOptions,
  name?: string,
): RequestSpec {
  const type = requestTypeOf(actions);
  const { concurrency = 'switch', timeout = Infinity, cancelOn = [], retry } = options;
  expectKnownFields(options, `the options of "${type}"`, [
    'concurrency',
    'key',
    'condition',
    'cancelOn',
    'timeout',
    'retry',
    'mapError',
    'onFailure',
  ]);
  expectFunction(work, `the work for "${type}"`);
  expectPositive(timeout, 'timeout');
  for (const option of ['key', 'condition', 'mapError', 'onFailure'] as const) {
    if (options[option] !== undefined) expectFunction(options[option], option);
  }
  if (!POLICIES.includes(concurrency) && !(isCount(concurrency) && concurrency > 0)) {
    throw mistake(
      'concurrency to be a count, join, latest, switch, merge, concat or exhaust',
      concurrency,
    );
  }

  const cancelTypes = typesOf(cancelOn, 'cancelOn');
  if (cancelTypes.includes(type)) throw mistake('cancelOn to leave out the request itself', type);
  if (actions.cancel) cancelTypes.push(typeOf(actions.cancel, 'cancel'));
  return {
    ...options,
    name: name ?? type,
    type,
    actions,
    work,
    concurrency,
    cancelTypes,
    retry: retry === undefined ? retry : retryConfig(retry),
    answer: (creator, value, { meta }) => createWithMeta(creator, value, meta),
  };
}

function isCount(value: unknown): value is number {
  return Number.isInteger(value) || value === Infinity;
}

function retryConfig(retry: number | RetryConfig): RetryConfig {
  const config: RetryConfig =
    Object(retry) === retry ? (retry as RetryConfig) : { count: retry as number };
  const { count = Infinity, delay } = config;
  if (!isCount(count)) throw mistake('retry to be a count or a RetryConfig', count);
  expectKnownFields(config, 'retry', ['count', 'delay', 'resetOnSuccess']);
  if (typeof delay === 'number' && !Number.isNaN(delay)) {
    // RxJS's own timer would fire at once for a delay past 2³¹ ms.
    return { ...config, delay: () => new Observable((due) => after(delay, () => due.next(0))) };
  }
  if (delay !== undefined) expectFunction(delay, 'retry.delay, if it is no number,');
  return config;
}
