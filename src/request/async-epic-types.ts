import type { Action } from 'redux';
import type { StateObservable } from 'redux-observable';
import type { RetryConfig } from 'rxjs';
import type { ActionCreator, ActionMatcher } from '../action/action-type.js';
import type { Demanded } from '../base/type-tools.js';
import type { AnyObservable } from '../epic/epic-types.js';
import type { ArgumentOf, AsyncActions, AsyncFailure, PayloadOf } from './async-actions.js';

/**
 * What a new request does while other requests with the same key are in flight. `'switch'` aborts
 * them, `'merge'` runs beside them, and `'concat'` waits for them. `'exhaust'` aborts the new
 * request, and `'join'` shares the result of the request in flight. `'latest'` waits, and aborts
 * any request that was waiting before. A number is how many requests run at once, while the rest
 * wait.
 */
export type Concurrency = 'switch' | 'merge' | 'concat' | 'exhaust' | 'join' | 'latest' | number;

/** The options of one call of `request`, or of the function that `useRequest` returns. */
export interface RequestOptions {
  /** Aborts this call's request, and no other. Work that other callers have joined goes on. */
  readonly signal?: AbortSignal;
  /** Becomes the `meta` of the request action, and is passed on to the request's ending. */
  readonly meta?: unknown;
}

/**
 * Whether a creator requires a second argument, and makes its action's `meta` from that argument.
 */
type NeedsMeta<Creator> = Creator extends (payload: never, meta: undefined) => unknown
  ? false
  : Creator extends (...given: never) => { meta: unknown }
    ? true
    : false;

type RequestParameters<Payload, WithMeta> = [WithMeta] extends [true]
  ? Demanded<
      'This request needs { meta } as the third argument',
      [payload: Payload, options: RequestOptions & { readonly meta: unknown }]
    >
  : undefined extends Payload
    ? [payload?: Payload, options?: RequestOptions]
    : [payload: Payload, options?: RequestOptions];

/**
 * Only serves to infer the `request` creator, and accepts any group. Inside a function that is
 * generic in the group, `Group['request']` would leave `NeedsMeta` undecided, and every call would
 * be refused.
 */
type InferCreator<Creator> = [Creator] extends [unknown] ? unknown : { request: Creator };

/** Dispatches a request, and resolves with the result of that very request. */
export type SendRequest = <Group extends AsyncActions, Creator = Group['request']>(
  actions: Group & InferCreator<Creator>,
  ...parameters: RequestParameters<ArgumentOf<Group['request']>, NeedsMeta<Creator>>
) => Promise<PayloadOf<Group['success']>>;

/**
 * Taken from a method, because TypeScript compares a method's parameters loosely. So a context with
 * any `Progress` can be passed where the default `WorkContext` is expected.
 */
type SendProgress<Progress> = { send(value: Progress): void }['send'];

/**
 * The second parameter of a request's or a query's work. Annotate the parameter with this type to
 * declare the work's dependencies. A helper that needs the `id` takes a `Required<WorkContext>`.
 */
export interface WorkContext<
  Dependencies = unknown,
  State = unknown,
  Request = Action,
  Progress = unknown,
> {
  /** Aborts when the result is no longer wanted. Each try has its own signal. */
  readonly signal: AbortSignal;
  /** The state, as an epic gets it. `state$.value` is the current state. */
  readonly state$: StateObservable<State>;
  /** The `dependencies` that the runtime was created with. */
  readonly dependencies: Dependencies;
  /** The `request` action that started the work. */
  readonly action: Request;
  /**
   * An id that is unique to this request and the same in each try, for use as an `Idempotency-Key`.
   * In an outbox the id outlives a reload. The runtime always gives an id, but a context that a
   * test makes may leave it out.
   */
  readonly id?: string;
  /** Dispatches the request's `progress` action. Does nothing once the request has ended. */
  readonly progress: SendProgress<Progress>;
  /**
   * Sends another request and resolves with its result. Aborting this request aborts the other too.
   */
  readonly request: SendRequest;
}

type ProgressOf<Group> = Group extends { readonly progress: infer Creator extends ActionCreator }
  ? ArgumentOf<Creator>
  : never;

/** The actions that an `asyncEpic` emits for a group. */
export type AnswerOf<Group extends AsyncActions> = ReturnType<
  Extract<Group[keyof Group & ('success' | 'failure' | 'aborted' | 'progress')], ActionCreator>
>;

/** Any result will do for a `success` that carries none. */
type ResultOf<Group extends AsyncActions> =
  Parameters<Group['success']> extends [] ? unknown : ArgumentOf<Group['success']>;

/**
 * The work of an `asyncEpic`. It returns the result, a Promise of the result, or an Observable
 * whose last value is the result.
 */
export type AsyncWork<Group extends AsyncActions, State, Dependencies> = (
  payload: PayloadOf<Group['request']>,
  context: WorkContext<Dependencies, State, ReturnType<Group['request']>, ProgressOf<Group>> & {
    readonly id: string;
  },
) => ResultOf<Group> | PromiseLike<ResultOf<Group>> | AnyObservable<ResultOf<Group>>;

/** The options of `asyncEpic`. `defineRequest` takes them too. */
export interface AsyncEpicOptions<Payload = unknown, State = unknown, Failure = unknown> {
  /**
   * What a new request does while others are in flight. The default is `'switch'` for `asyncEpic`,
   * and `'merge'` for `defineRequest`.
   */
  readonly concurrency?: Concurrency;
  /**
   * Gives each request a key. `concurrency` then applies to each key on its own. Keys are compared
   * as in a `Map`.
   */
  readonly key?: (payload: Payload) => unknown;
  /**
   * Return false to skip a request. `state` is the state before the request, and a skipped request
   * reaches no reducer.
   */
  readonly condition?: (payload: Payload, state: State) => boolean;
  /** Action creators or types. Each such action aborts all of these requests that are in flight. */
  readonly cancelOn?: readonly ActionMatcher[];
  /** How many milliseconds each try may take before it fails with a `TimeoutError`. */
  readonly timeout?: number;
  /**
   * How many times to try again after a failure, or RxJS's `RetryConfig`. The default is no retry.
   */
  readonly retry?: number | RetryConfig;
  /**
   * Makes the payload of `failure` from what was thrown. The default makes a plain
   * `{ name, message, code? }`.
   */
  readonly mapError?: (error: unknown) => Failure;
  /**
   * Called once for each request that ends in `failure`. It gets the error as thrown, and not the
   * result of `mapError`.
   */
  readonly onFailure?: (
    error: unknown,
    request: { readonly name: string; readonly input: Payload },
  ) => unknown;
}

type OptionsOf<Group extends AsyncActions, State> = AsyncEpicOptions<
  PayloadOf<Group['request']>,
  State,
  ArgumentOf<Group['failure']>
>;

/** The options, with `mapError` demanded where `failure` can't carry the default. */
export type OptionsParameter<Group extends AsyncActions, State> = [
  Parameters<Group['failure']>,
] extends [[]]
  ? [options?: OptionsOf<Group, State>]
  : AsyncFailure extends ArgumentOf<Group['failure']>
    ? [options?: OptionsOf<Group, State>]
    : Demanded<
        'A failure type of its own needs { mapError } as the third argument',
        [options: OptionsOf<Group, State> & Required<Pick<OptionsOf<Group, State>, 'mapError'>>]
      >;
