import type { Observable } from 'rxjs';
import type { PlatformObservable } from '../epic/epic-types.js';
import type {
  DefinedModule,
  MergedTrait,
  Module,
  NamedSlice,
  OnRelease,
  SliceEntry,
  StateFromSlices,
  TraitOf,
} from '../module/module-types.js';
import type { Known, NotFromContext, Settled } from '../base/type-tools.js';
import type { AsyncFailure } from './async-actions.js';
import type { AsyncEpicOptions, WorkContext } from './async-epic-types.js';
import type {
  AllowedInput,
  AllowedKey,
  InferBoth,
  InferInput,
  OrderAdvice,
} from './input-inference.js';
import type { KeyedRequestStatus, RequestStatus } from './status/request-status.js';

/** What work gives: the value of its Promise, the last of its Observable, or what it returns. */
export type ResultOf<Output> =
  Output extends Observable<infer Value>
    ? Value
    : Output extends PlatformObservable<infer Value>
      ? Value
      : Awaited<Output>;

// `Creator` and `Answer` must not be exported. An app's declaration files would then import them
// from this file, which the package hides, instead of spelling the types out.

/** A typesafe-actions creator. */
type Creator<Given extends unknown[], Created extends { type: string }> = ((
  ...given: Given
) => Created) & { getType?: () => Created['type'] };

export type Optional<Input> = undefined extends Input ? [input?: Input] : [input: Input];

type Answer<Type extends string, Value, Input> = {
  type: Type;
  payload: Value;
  meta: { input: Input };
};

type Start<Name extends string, Input> = { type: `${Name}/request`; payload: Input };
type Cancel<Name extends string, Input> = { type: `${Name}/cancel`; payload: Input | undefined };

type Clear<Name extends string, Input> = {
  type: `${Name}/clear`;
  payload: Input | undefined;
  meta: { clears: 'status' };
};

/** The `clear` action of each request whose actions are in the union `Actions`. */
export type ClearActions<Actions> =
  Actions extends Answer<`${infer Name}/aborted`, unknown, infer Input>
    ? Clear<Name, Input>
    : never;

type AnswerCreator<Type extends string, Value, Input> = Creator<
  [value: Value, ...Optional<Input>],
  Answer<Type, Value, Input>
>;

/** The action creators of a request. */
export interface RequestCreators<Name extends string, Input, Result, Failure, Progress> {
  /** Starts a request with this input. */
  readonly request: Creator<Optional<Input>, Start<Name, Input>>;
  /** The ending of work that gave a result. */
  readonly success: AnswerCreator<`${Name}/success`, Result, Input>;
  /** The ending of work that threw or timed out. */
  readonly failure: AnswerCreator<`${Name}/failure`, Failure, Input>;
  /** The ending of a request that was cancelled, superseded or stopped. */
  readonly aborted: Creator<Optional<Input>, Answer<`${Name}/aborted`, Input, Input>>;
  /** The action that the work sends by calling its context's `progress`. */
  readonly progress: AnswerCreator<`${Name}/progress`, Progress, Input>;
  /**
   * Aborts all requests in flight. If the request has a `key` option and an input is given, aborts
   * only the requests with that input's key.
   */
  readonly cancel: Creator<[input?: Input], Cancel<Name, Input>>;
  /**
   * Resets the status that the last ending left. If the request has a `key` option and an input is
   * given, resets only the status of that input's key. A pending status stays pending.
   */
  readonly clear: Creator<[input?: Input], Clear<Name, Input>>;
}

// `clear` only concerns the status, and is left out so that an exhaustive `switch` over a request's
// actions needs no case for it.
export type RequestActions<Name extends string, Input, Result, Failure, Progress> =
  | Start<Name, Input>
  | Answer<`${Name}/success`, Result, Input>
  | Answer<`${Name}/failure`, Failure, Input>
  | Answer<`${Name}/aborted`, Input, Input>
  | Answer<`${Name}/progress`, Progress, Input>
  | Cancel<Name, Input>;

type FailureOf<Status> = Status extends RequestStatus<infer Failure> ? Failure : never;

/**
 * What `defineRequest` returns: a module and its action creators. The type parameters after `Name`
 * are the work's input and result, the slice, the dependencies, and the `[name, slice]` of each
 * required module.
 */
export interface DefinedRequest<
  Name extends string,
  Input,
  Result,
  Status = RequestStatus,
  Dependencies = unknown,
  RequiredSlices extends NamedSlice = never,
  Progress = number,
  AddedToDispatch = unknown,
>
  extends
    DefinedModule<
      Name,
      Status,
      Dependencies,
      RequiredSlices,
      RequestActions<Name, Input, Result, FailureOf<Status>, Progress>,
      AddedToDispatch
    >,
    RequestCreators<Name, Input, Result, FailureOf<Status>, Progress> {}

type StatusOf<Key, Failure> = [Key] extends [never]
  ? RequestStatus<Failure>
  : KeyedRequestStatus<Failure>;

/** What `withTypes` can fix for all the requests of an app. */
type RequestTypes = {
  readonly dependencies?: unknown;
  /**
   * The slices that the work reads besides those in `requires`, such as the slice of a module that
   * itself requires the request.
   */
  readonly state?: unknown;
  /** What `progress` takes. The default is a number. */
  readonly progress?: unknown;
};

export type Fixed<Types, Field extends keyof RequestTypes, Default> =
  Types extends Record<Field, infer Value> ? Value : Default;

type View<Name extends string, Required, Types> = StateFromSlices<
  SliceEntry<Name, RequestStatus<unknown>> | TraitOf<Required, 'slices'>
> &
  Fixed<Types, 'state', unknown>;

/** The options that a request has as a module. */
interface ModuleOptions<Required> {
  /** Modules that are loaded with the request. The work can read their slices. */
  readonly requires?: readonly Required[];
  /** Keeps the request's status through a reset, and lets work in flight go on. */
  readonly keepOnReset?: boolean;
  /**
   * What happens when the last holder releases the request's module. The default is `'stop'`, which
   * aborts the work in flight.
   */
  readonly onRelease?: OnRelease;
}

/** The type of `defineRequest`, and of what its `withTypes` and `withDefaults` return. */
export interface DefineRequest<
  Types = unknown,
  DefaultFailure = AsyncFailure,
  DefaultRequired extends Module = never,
> {
  <
    Name extends string,
    Output,
    Input = void,
    Required extends Module = DefaultRequired,
    Dependencies = Fixed<Types, 'dependencies', unknown>,
    Failure = DefaultFailure,
    Key extends AllowedKey<WorkInput> = never,
    Zero extends 0 = 0,
    // The same as `Input`, unless an option above the work has left that at `void`.
    WorkInput extends AllowedInput<Input> = Input,
  >(
    definition: {
      /**
       * The key of the request's slice in the state, and the prefix of the request's action types.
       */
      readonly name: Name;
      /**
       * Does the request's work. Returns the result, a Promise of the result, or an Observable
       * whose last value is the result.
       */
      readonly work: ((
        input: InferBoth<WorkInput, Input, Zero>,
        context: WorkContext<
          Dependencies,
          Settled<View<Name, Required, Types>>,
          Start<Settled<Name>, Settled<InferBoth<WorkInput, Input, Zero>>>,
          Fixed<Types, 'progress', number>
        > & { readonly id: string },
      ) => Output) &
        InferInput<Input, Zero>;
      /**
       * Gives each request a key. `concurrency` then applies to each key on its own, and each key
       * has its own status in `byKey`.
       */
      readonly key?: (input: Input & OrderAdvice<Input>) => Key;
    } & ModuleOptions<Required> &
      Omit<
        AsyncEpicOptions<Input & OrderAdvice<Input>, Settled<View<Name, Required, Types>>, Failure>,
        'key'
      >,
  ): NotFromContext<
    DefinedRequest<
      Name,
      WorkInput,
      ResultOf<Output>,
      StatusOf<Key, Failure>,
      Known<Dependencies> & MergedTrait<Required, 'dependencies'>,
      TraitOf<Required, 'slices'>,
      Fixed<Types, 'progress', number>,
      MergedTrait<Required, 'dispatch'>
    >,
    Zero
  >;

  /**
   * Returns a `defineRequest` that knows the types of the dependencies, the state and the progress,
   * so that no work has to annotate its context.
   *
   * @example
   * const apiRequest = defineRequest.withTypes<{ dependencies: { api: Api } }>();
   */
  withTypes<More extends RequestTypes>(): DefineRequest<
    Types & More,
    DefaultFailure,
    DefaultRequired
  >;

  /**
   * Returns a `defineRequest` that gives these options to each request. A request may override
   * them.
   *
   * @example
   * const apiRequest = defineRequest.withDefaults({ timeout: 10_000, onFailure: monitor });
   */
  withDefaults<Failure = DefaultFailure, Required extends Module = DefaultRequired>(
    defaults: ModuleOptions<Required> &
      Omit<AsyncEpicOptions<unknown, Fixed<Types, 'state', unknown>, Failure>, 'key'>,
  ): DefineRequest<Types, Failure, Required>;
}
