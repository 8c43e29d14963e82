// What the types of an existing app's root reducer and root epic say about its runtime.
import type { Action } from 'redux';
import type { StateObservable } from 'redux-observable';
import type { Observable } from 'rxjs';
import type { AnyObservable, DependenciesOfEpics } from '../epic/epic-types.js';
import type { ReducerFor, StateOf, TraitOf } from '../module/module-types.js';
import type { AlreadyTyped, Flatten, Known } from '../base/type-tools.js';

type AnyReducer = (state: never, action: never) => unknown;

/** A root reducer, or a map of reducers as for `combineReducers`. */
export type AnyRoot = AnyReducer | Readonly<Record<string, AnyReducer>>;

/** `Root` is `unknown` where there is no `reducer`. An untyped reducer is `any`, and is one. */
export type HasRoot<Root> = 0 extends 1 & Root ? true : unknown extends Root ? false : true;

/** Types the parameters of a root reducer that is written in place, or of those in a map. */
export type InlineRoot = ReducerFor<unknown> | Readonly<Record<string, ReducerFor<unknown>>>;

/** Adds nothing to the options if `reducer` is a reducer or a map of them, and else an error. */
export type ReducerCheck<Root> = unknown extends Root
  ? unknown
  : [Root] extends [AnyReducer | (object & Record<keyof Root, AnyReducer>)]
    ? unknown
    : { readonly 'reducer must be a reducer, or a map of reducers': never };

type StateOfReducer<Reducer> = Reducer extends (state: never, action: never) => infer State
  ? State
  : never;

type StateOfRoot<Root> = 0 extends 1 & Root
  ? Root
  : Root extends AnyReducer
    ? StateOfReducer<Root>
    : Flatten<{ -readonly [Name in keyof Root]: StateOfReducer<Root[Name]> }>;

/** The state of a root reducer, if there is one, with the slices of the modules beside it. */
export type AppState<Root, Modules> =
  HasRoot<Root> extends false
    ? StateOf<Modules>
    : [TraitOf<Modules, 'slices'>] extends [never]
      ? StateOfRoot<Root>
      : StateOfRoot<Root> & StateOf<Modules>;

/** A reducer that doesn't say which actions it takes, takes all. */
type ActionsOfReducer<Reducer> = Reducer extends (state: never, action: infer Taken) => unknown
  ? [Known<Taken>] extends [Action]
    ? Extract<Taken, Action>
    : Action
  : Action;

/** The actions that a root reducer takes, or that any reducer of a map does. */
export type ActionsOfRoot<Root> = Root extends AnyReducer
  ? ActionsOfReducer<Root>
  : [keyof Root] extends [never]
    ? Action
    : ActionsOfReducer<Root[keyof Root]>;

/** Redux 4 marks a combined state with a symbol, and lets a preloaded one lack slices at any depth. */
type PartlyCombined<State> = [Extract<keyof State, symbol>] extends [never]
  ? State
  : { [Name in keyof State]?: PartlyCombined<State[Name]> };

/** Redux 5 says in a reducer's first parameter which states it can start from. */
type StartOfReducer<Reducer> = Reducer extends (state: infer Start, action: never) => infer State
  ? (unknown extends Start ? never : Start) | PartlyCombined<State>
  : never;

type SomeSlices<State> = Partial<State> & (object | Record<string, unknown>);

/** What `preloadedState` accepts: any of the known slices, and others for modules that load later. */
export type Preloaded<Root, Modules> =
  HasRoot<Root> extends false
    ? SomeSlices<StateOf<Modules>>
    : Root extends AnyReducer
      ? StartOfReducer<Root> | SomeSlices<AppState<Root, Modules>>
      : SomeSlices<{ [Name in keyof Root]: StartOfReducer<Root[Name]> } & StateOf<Modules>>;

/** An inline root epic, or any that redux-observable takes, whose output may be typed `unknown`. */
export type RootEpicFor<State, Dependencies> =
  | ((
      action$: Observable<Action>,
      state$: StateObservable<State>,
      dependencies: Dependencies,
    ) => AnyObservable<unknown>)
  | AlreadyTyped<unknown>;

/** `void` is how redux-observable's types say "none". It takes `any` and `never` along. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- see above
type UnlessVoid<Needed> = [Needed] extends [void] ? unknown : Needed;

/** What a root epic asks for in its third parameter. */
export type DependenciesOfRootEpic<RootEpic> = UnlessVoid<DependenciesOfEpics<RootEpic>>;

type StateOfEpic<Epic> = UnlessVoid<
  Epic extends (action$: never, state$: infer Stream, dependencies: never) => unknown
    ? Stream extends Observable<infer State>
      ? State
      : unknown
    : unknown
>;

/** Adds nothing to the options if the root epic can read the state, and else an error that says so. */
export type EpicStateCheck<RootEpic, Root, Modules> =
  unknown extends StateOfEpic<RootEpic>
    ? unknown
    : [AppState<Root, Modules>] extends [StateOfEpic<RootEpic>]
      ? unknown
      : | {
            readonly "the root epic reads a state that the runtime doesn't have": StateOfEpic<RootEpic>;
          }
        // TypeScript checks the options once before it reads a call such as `persistReducer(…)`.
        | (HasRoot<Root> extends true ? never : { readonly reducer: unknown });
