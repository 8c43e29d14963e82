import type { Action, Dispatch, Store, StoreEnhancer } from 'redux';
import type { StateObservable } from 'redux-observable';
import type { Observable } from 'rxjs';
import type { ActionMatcher } from '../action/action-type.js';
import type { Checks } from '../checks/dev-checks.js';
import type { AnyEpic } from '../epic/epic-types.js';
import type { ErrorReport } from '../kernel/error-report.js';
import type { ModuleHandle } from '../loader/module-loader.js';
import type { Limits } from '../kernel/loop-guard.js';
import type { TraceEntry } from '../kernel/trace-entry.js';
import type {
  AnyMiddleware,
  DispatchAddedBy,
  MergedTrait,
  Module,
  StateOf,
  TraitOf,
} from '../module/module-types.js';
import type { ClearActions } from '../request/define-request-types.js';
import type { SendRequest } from '../request/async-epic-types.js';
import type { IdleOptions } from '../request/callers/work-in-flight.js';
import type { DevToolsOption } from '../dev-tools/connect.js';
import type { AllParameters } from '../base/type-tools.js';
import type { ActionsOfRoot, AnyRoot, AppState, HasRoot, Preloaded } from './root-types.js';

type Equals<Value> = (previous: Value, next: Value) => boolean;

type SelectFromState<State> = <Value>(
  selector: (state: State) => Value,
  equals?: Equals<Value>,
) => Observable<Value>;

type SelectFromSlice = {
  <Slice, Value>(
    module: Module<string, Slice>,
    selector: (slice: Slice) => Value,
    equals?: Equals<Value>,
  ): Observable<Value>;
  <Slice>(
    module: Module<string, Slice>,
    selector?: undefined,
    equals?: Equals<Slice>,
  ): Observable<Slice>;
};

/** A Redux store with streams: what `composeRuntimes` returns, and the base of `Runtime`. */
export interface Composite<State = unknown, AddedToDispatch = unknown> extends Store<
  State,
  Action
> {
  /** Reduces the action now, and dispatches the epics' answers before it returns. */
  readonly dispatch: AddedToDispatch & Dispatch<Action>;
  readonly getState: () => State;
  readonly subscribe: (listener: () => void) => () => void;
  /** Throws, unless the runtime was given a root reducer. Use `replace` or `add` for modules. */
  // Taken from a method, whose parameter an `AppRuntime` may narrow.
  readonly replaceReducer: { replace(reducer: unknown): void }['replace'];
  /** The current state, then one emission for each action that changed it. */
  readonly state$: StateObservable<State>;
  /** Every reduced action and every effect, in order. */
  readonly action$: Observable<Action>;
  /** The effects alone. */
  readonly effect$: Observable<Action>;
  /** Each failure that was contained. */
  readonly error$: Observable<ErrorReport>;
  /** Each action and effect, with its cause, its epic and the slices that it changed. */
  readonly trace$: Observable<TraceEntry>;
  /** The current value of a selector, then each distinct one. */
  readonly select: SelectFromState<State>;
  /** Dispatches a request, and resolves with the result of that very request. */
  readonly request: SendRequest;
  /** Resolves once no request or `tracked` work is in flight, follow-up work included. */
  readonly whenIdle: (options?: IdleOptions) => Promise<void>;
  /** Stops the epics, aborts their work and completes the streams. Safe to call twice. */
  readonly dispose: () => void;
}

export type { ModuleHandle };

/** Takes a module whose epics ask for no more than `Dependencies`. */
export type LoadModule<Dependencies, Result> = <Added extends Module>(
  module: Added & Satisfied<Added, Dependencies>,
) => Result;

type Satisfied<Candidate, Dependencies> =
  Dependencies extends MergedTrait<Candidate, 'dependencies'>
    ? unknown
    : { "the runtime's dependencies must include": MergedTrait<Candidate, 'dependencies'> };

/** What `createRuntime` returns: a Redux store that runs modules. */
export interface Runtime<
  State = unknown,
  Dependencies = unknown,
  AddedToDispatch = unknown,
> extends Composite<State, AddedToDispatch> {
  /** As a composite's; given a module, it wakes only for that slice, and waits for it to exist. */
  readonly select: SelectFromState<State> & SelectFromSlice;
  /** Loads a module and those that it requires. Loads are counted. */
  readonly add: LoadModule<Dependencies, ModuleHandle>;
  /** Hot reload by name: the state is kept, old work is aborted and the new epics start. */
  readonly replace: LoadModule<Dependencies, void>;
}

/** What `createRuntime` returns for a `reducer`: a runtime that takes only the app's actions. */
export interface AppRuntime<
  State = unknown,
  Actions extends Action = Action,
  Dependencies = unknown,
  AddedToDispatch = unknown,
> extends Runtime<State, Dependencies, AddedToDispatch> {
  readonly dispatch: AddedToDispatch & Dispatch<Actions>;
  /** Replaces the root reducer, and leaves the modules. It throws if `reducer` was a map. */
  readonly replaceReducer: (reducer: (state: never, action: never) => Partial<State>) => void;
}

/** `dependencies`, demanded if any epic asks for some. */
export type DependenciesOption<Needed, Given> = unknown extends Needed
  ? { readonly dependencies?: Given }
  : { readonly dependencies: Given & Needed };

/** The options of `createRuntime` whose types don't depend on the state. */
export interface CommonOptions<Modules, Enhancers> {
  /** The modules that run from the start until `dispose`. */
  readonly modules?: readonly Modules[];
  /** Creators or types, such as `signedOut`, on which work is aborted and the state starts afresh. */
  readonly resetOn?: readonly ActionMatcher[];
  /** Redux store enhancers, which come after all middleware. */
  readonly enhancers?: Enhancers;
  /** The default is the browser extension, outside production. */
  readonly devTools?: DevToolsOption;
  /** Gets what `error$` emits, from the first moment on. */
  readonly onError?: (report: ErrorReport) => void;
  /** The dev checks: `false` for none, or a choice. */
  readonly checks?: boolean | Checks;
  /** Where a synchronous loop is cut. */
  readonly limits?: Limits;
}

/** The options of `createRuntime`, but for `dependencies`, with any root reducer and root epic. */
export interface CreateRuntimeOptions<
  Modules extends Module = Module,
  Middlewares = readonly AnyMiddleware[],
  Enhancers = readonly StoreEnhancer[],
> extends CommonOptions<Modules, Enhancers> {
  readonly reducer?: AnyRoot;
  readonly epic?: AnyEpic;
  /** Slices to start from. One whose module isn't loaded yet is kept for it. */
  readonly preloadedState?: NoInfer<Preloaded<unknown, Modules>> | undefined;
  /** Redux middleware, which comes before that of the modules. */
  readonly middleware?: Middlewares;
}

/** The same, for a runtime that is made of modules. */
export interface RuntimeOptions<
  Modules extends Module = Module,
  Middlewares = readonly AnyMiddleware[],
  Enhancers = readonly StoreEnhancer[],
> extends CreateRuntimeOptions<Modules, Middlewares, Enhancers> {
  readonly modules: readonly Modules[];
}

/** What a union of enhancers adds to the store. */
type AddedByEnhancers<Enhancers> = AllParameters<
  Enhancers extends StoreEnhancer<infer Added>
    ? (added: keyof Added extends never ? unknown : Added) => void
    : never
>;

type RuntimeOf<Root, Modules, Dependencies, AddedToDispatch> =
  HasRoot<Root> extends true
    ? AppRuntime<
        AppState<Root, Modules>,
        | ActionsOfRoot<Root>
        | Extract<TraitOf<Modules, 'action'> | ClearActions<TraitOf<Modules, 'action'>>, Action>,
        Dependencies,
        AddedToDispatch
      >
    : Runtime<StateOf<Modules>, Dependencies, AddedToDispatch>;

/** The runtime that a set of options gives. `Root` is the type of `reducer`, if there is one. */
export type RuntimeFor<
  Modules,
  Dependencies,
  Middlewares extends readonly unknown[],
  Enhancers extends readonly unknown[],
  Root = unknown,
> = RuntimeOf<
  Root,
  Modules,
  Dependencies,
  DispatchAddedBy<Middlewares[number]> & MergedTrait<Modules, 'dispatch'>
> &
  AddedByEnhancers<Enhancers[number]>;
