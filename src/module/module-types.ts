import type { Action, Dispatch, Middleware, MiddlewareAPI } from 'redux';
import type { ActionMatcher, UnknownAction } from '../action/action-type.js';
import type { EpicFields } from '../epic/named-epics.js';
import type { AllParameters, AlreadyTyped, Flatten, Known } from '../base/type-tools.js';

/** One slice of a state, with its key. */
export type NamedSlice = readonly [name: string, slice: unknown];

/** What a module brings to a runtime, itself and through the modules that it requires. */
export interface ModuleTraits {
  /** A union, with one member for each slice. */
  readonly slices: NamedSlice;
  readonly dependencies: unknown;
  /** What its middleware adds to `dispatch`. */
  readonly dispatch: unknown;
  readonly action: unknown;
}

/**
 * What a module does when its last holder lets go: it stops and leaves its slice, stays until
 * `dispose`, or stops and has its slice discarded.
 */
export type OnRelease = 'stop' | 'stay' | 'forget';

/** The immutable description that `defineModule` returns. Any number of runtimes may share it. */
export interface Module<
  Name extends string = string,
  Slice = unknown,
  Traits extends ModuleTraits = ModuleTraits,
> extends EpicFields {
  readonly name: Name;
  readonly reducer?: ((state: never, action: never) => Slice) | undefined;
  readonly requires?: readonly Module[] | undefined;
  readonly middleware?: readonly AnyMiddleware[] | undefined;
  readonly handles?: readonly ActionMatcher[] | undefined;
  readonly actions?: object | undefined;
  readonly restart?: boolean | undefined;
  readonly keepOnReset?: boolean | undefined;
  readonly onRelease?: OnRelease | undefined;
  /** A function has a `name` too. This keeps one, such as an uncalled factory, from passing. */
  readonly call?: never;
  /** Carries types only, and is never set. */
  readonly '~traits'?: Traits;
}

/**
 * What `defineModule` returns: a module with its name, its slice, the dependencies that it needs,
 * the `[name, slice]` of each module that it requires, its `actions`, and what it adds to `dispatch`.
 */
// Type arguments are worked out at once, and fields only when they are read. So a long chain of
// `requires` takes no recursion, which TypeScript would give up on.
export interface DefinedModule<
  Name extends string,
  Slice,
  Dependencies = unknown,
  RequiredSlices extends NamedSlice = never,
  Actions = never,
  AddedToDispatch = unknown,
> extends Module<
  Name,
  Slice,
  {
    slices: SliceEntry<Name, Slice> | RequiredSlices;
    dependencies: Dependencies;
    dispatch: AddedToDispatch;
    action: Actions;
  }
> {
  // First, so that TypeScript can tell two modules of a list apart without comparing the rest.
  readonly name: Name;
  /** Carries types only. Its template has two modules compared by their fields, as `Module`s are. */
  readonly '~name'?: `${Name}`;
}

/** One trait of a union of modules. */
export type TraitOf<Modules, Trait extends keyof ModuleTraits> = Modules extends {
  readonly '~traits'?: infer Traits extends ModuleTraits;
}
  ? Traits[Trait]
  : never;

// This and `StateOf` spell out `AllParameters` and `Flatten`. The declaration of a function that is
// generic in a module can then name them, which it couldn't do with those two.

/** The intersection of one trait over a union of modules. */
export type MergedTrait<Modules, Trait extends keyof ModuleTraits> = [
  Modules extends unknown ? (value: TraitOf<Modules, Trait>) => void : never,
] extends [(value: infer Merged) => void]
  ? Merged
  : unknown;

/** The `[name, slice]` of a module, or nothing if it has no reducer. */
export type SliceEntry<Name extends string, Slice> = [Slice] extends [never]
  ? never
  : readonly [Name, Slice];

/** The state that has these `[name, slice]` entries. */
export type StateFromSlices<Slices extends NamedSlice> = Flatten<{
  [Entry in Slices as Entry[0]]: Entry[1];
}>;

/** The composite state of a module, or a union of modules, with all that they require. */
export type StateOf<Modules> = {
  [Entry in TraitOf<Modules, 'slices'> as Entry[0]]: Entry[1];
} extends infer State
  ? { [Name in keyof State]: State[Name] }
  : never;

/**
 * The union of the actions of a creator, of an object or array of them at any depth, or of a
 * module's `actions`. It makes a `switch` exhaustive.
 */
export type ActionOf<Source> = Source extends (...parameters: never[]) => infer Created
  ? Extract<Created, Action>
  : Source extends readonly (infer Item)[]
    ? ActionOf<Item>
    : '~traits' extends keyof Source
      ? string extends keyof Source
        ? ActionOf<Source[keyof Source]>
        : TraitOf<Source, 'action'>
      : Source extends object
        ? { [Key in keyof Source]: ActionOf<Source[Key]> }[keyof Source]
        : never;

/** An inline reducer, whose state takes the type of its default value, or one typed elsewhere. */
export type ReducerFor<State> =
  ((state: never, action: UnknownAction) => State) | AlreadyTyped<State>;

type MiddlewareBody = ReturnType<Middleware>;

/** Middleware as the runtime calls it. */
export type AnyMiddleware = (api: never) => MiddlewareBody;

/** Inline middleware, which sees `State`, or any that was typed elsewhere. */
export type MiddlewareFor<State> =
  ((api: MiddlewareAPI<Dispatch<Action>, State>) => MiddlewareBody) | AlreadyTyped<MiddlewareBody>;

/** A list of middleware. The `[]` has it inferred as a tuple, in which each keeps its own type. */
export type MiddlewareList<State> = readonly MiddlewareFor<State>[] | [];

/** What a union of middleware adds to `dispatch`, as thunk does. */
export type DispatchAddedBy<Middlewares> = AllParameters<
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- matches any state and dispatch
  Middlewares extends Middleware<infer Added, any, any> ? (added: Known<Added>) => void : never
>;
