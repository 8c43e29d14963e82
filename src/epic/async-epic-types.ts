import type { Action } from 'redux';
import type { StateObservable } from 'redux-observable';
import type { Observable, RetryConfig } from 'rxjs';
import type { ArgumentOf, AsyncActions, AsyncFailure, PayloadOf } from './async-actions.js';
import type { Concurrency } from './job-lanes.js';

/** The second parameter of an `asyncEpic`'s work. Annotate it to declare dependencies. */
export interface WorkContext<Dependencies = unknown, State = unknown, Request = Action> {
  /** Aborts when the result is no longer wanted. Each try has its own. */
  readonly signal: AbortSignal;
  readonly state$: StateObservable<State>;
  readonly dependencies: Dependencies;
  /** The request. */
  readonly action: Request;
}

/** Any result will do for a `success` that carries none. */
type ResultOf<Group extends AsyncActions> =
  Parameters<Group['success']> extends [] ? unknown : ArgumentOf<Group['success']>;

/** The work of an `asyncEpic`. Of an Observable, the last value is the result. */
export type AsyncWork<Group extends AsyncActions, State, Dependencies> = (
  payload: PayloadOf<Group['request']>,
  context: WorkContext<Dependencies, State, ReturnType<Group['request']>>,
) => ResultOf<Group> | PromiseLike<ResultOf<Group>> | Observable<ResultOf<Group>>;

/** The options of `asyncEpic`. */
export interface AsyncEpicOptions<Payload = unknown, State = unknown, Failure = unknown> {
  /** What a request does to one in flight. The default is `'switch'`. */
  readonly concurrency?: Concurrency;
  /** Applies the policy to each key on its own. Keys are compared as in a `Map`. */
  readonly key?: (payload: Payload) => unknown;
  /** Skips a request, given the state before it. A skipped request reaches no reducer. */
  readonly condition?: (payload: Payload, state: State) => boolean;
  /** Milliseconds for each try. */
  readonly timeout?: number;
  /** How many more tries follow a failed one, or RxJS's `RetryConfig`. */
  readonly retry?: number | RetryConfig;
  /** What `failure` carries. The default is a plain `{ name, message, code? }`. */
  readonly mapError?: (error: unknown) => Failure;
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
    : [
        optionsWithMapError: OptionsOf<Group, State> &
          Required<Pick<OptionsOf<Group, State>, 'mapError'>>,
      ];
