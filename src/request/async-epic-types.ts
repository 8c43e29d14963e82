import type { Action } from 'redux';
import type { StateObservable } from 'redux-observable';
import type { RetryConfig } from 'rxjs';
import type { ActionCreator, ActionMatcher } from '../action/action-type.js';
import type { Demanded } from '../base/type-tools.js';
import type { AnyObservable } from '../epic/epic-types.js';
import type { ArgumentOf, AsyncActions, AsyncFailure, PayloadOf } from './async-actions.js';

/** What a request does while others with its key are in flight. A number is how many run at once. */
export type Concurrency = 'switch' | 'merge' | 'concat' | 'exhaust' | 'join' | 'latest' | number;

/** The options of `request`. */
export interface RequestOptions {
  /** Aborts this request alone. */
  readonly signal?: AbortSignal;
  /** Goes on the request, and from there on its ending. */
  readonly meta?: unknown;
}

/** Whether a creator can't do without its second argument, and makes a `meta` of it. */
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
 * Demands nothing, and infers the `request` creator. `Group['request']` would leave `NeedsMeta`
 * undecided, and every call refused, inside a function that is generic in the group.
 */
type InferCreator<Creator> = [Creator] extends [unknown] ? unknown : { request: Creator };

/** Dispatches a request, and resolves with the result of that very request. */
export type SendRequest = <Group extends AsyncActions, Creator = Group['request']>(
  actions: Group & InferCreator<Creator>,
  ...parameters: RequestParameters<ArgumentOf<Group['request']>, NeedsMeta<Creator>>
) => Promise<PayloadOf<Group['success']>>;

/** Taken from a method, which is compared loosely, so that any context fits the default `Progress`. */
type SendProgress<Progress> = { send(value: Progress): void }['send'];

/**
 * The second parameter of a request's or a query's work. Annotate it to declare dependencies. A
 * helper that needs the `id` takes a `Required<WorkContext>`.
 */
export interface WorkContext<
  Dependencies = unknown,
  State = unknown,
  Request = Action,
  Progress = unknown,
> {
  /** Aborts when the result is no longer wanted. Each try has its own. */
  readonly signal: AbortSignal;
  readonly state$: StateObservable<State>;
  readonly dependencies: Dependencies;
  /** The request. */
  readonly action: Request;
  /**
   * Unique to this request, and the same in each try, for an `Idempotency-Key`. In an outbox it
   * outlives a reload. The runtime always gives it; a context that a test makes may leave it out.
   */
  readonly id?: string;
  /** Sends a `progress` action. Once the request has ended, it does nothing. */
  readonly progress: SendProgress<Progress>;
  /** Awaits another request, which is aborted with this one. */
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

/** The work of an `asyncEpic`. Of an Observable, the last value is the result. */
export type AsyncWork<Group extends AsyncActions, State, Dependencies> = (
  payload: PayloadOf<Group['request']>,
  context: WorkContext<Dependencies, State, ReturnType<Group['request']>, ProgressOf<Group>> & {
    readonly id: string;
  },
) => ResultOf<Group> | PromiseLike<ResultOf<Group>> | AnyObservable<ResultOf<Group>>;

/** The options of `asyncEpic`. */
export interface AsyncEpicOptions<Payload = unknown, State = unknown, Failure = unknown> {
  /** The default is `'switch'` for `asyncEpic`, and `'merge'` for `defineRequest`. */
  readonly concurrency?: Concurrency;
  /** Applies the policy to each key on its own. Keys are compared as in a `Map`. */
  readonly key?: (payload: Payload) => unknown;
  /** Skips a request, given the state before it. A skipped request reaches no reducer. */
  readonly condition?: (payload: Payload, state: State) => boolean;
  /** Creators or types that abort all its requests. */
  readonly cancelOn?: readonly ActionMatcher[];
  /** Milliseconds for each try. */
  readonly timeout?: number;
  /** How many more tries follow a failed one, or RxJS's `RetryConfig`. */
  readonly retry?: number | RetryConfig;
  /** What `failure` carries. The default is a plain `{ name, message, code? }`. */
  readonly mapError?: (error: unknown) => Failure;
  /** Gets what was really thrown, once for each request that ends in `failure`. */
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
