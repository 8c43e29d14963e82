import type { StoreEnhancer } from 'redux';
import type { MergedTrait, MiddlewareList, Module } from '../module/module-types.js';
import type { Settled } from '../base/type-tools.js';
import type {
  AppState,
  DependenciesOfRootEpic,
  EpicStateCheck,
  InlineRoot,
  Preloaded,
  ReducerCheck,
  RootEpicFor,
} from './root-types.js';
import type { CommonOptions, DependenciesOption, RuntimeFor } from './runtime-types.js';

/** Programs that name the options' type through `Parameters` count on its having `modules`. */
type ModulesOption<Called> = boolean extends Called
  ? { readonly modules: readonly Module[] }
  : unknown;

/** The type of `createRuntime`. */
export type CreateRuntime = <
  Modules extends Module = never,
  Dependencies = unknown,
  Middlewares extends MiddlewareList<never> = [],
  Enhancers extends readonly StoreEnhancer[] | [] = readonly StoreEnhancer[],
  Root = unknown,
  RootEpic = unknown,
  // `Root` again. Typing an inline function settles it, perhaps before the reducer has been read.
  SeenRoot = unknown,
  // `true` in a call, and `boolean` in `Parameters<typeof createRuntime>`.
  Called extends boolean = true,
>(
  options: CommonOptions<Modules, Enhancers> & {
    /** An existing app's root reducer, or a map of reducers as for `combineReducers`. */
    readonly reducer?: Root | SeenRoot | InlineRoot;
    /** An existing app's root epic. */
    readonly epic?: RootEpic &
      RootEpicFor<Settled<AppState<SeenRoot, Modules>>, Settled<Dependencies>>;
    /** The state to start from. A slice whose module isn't loaded yet is kept for it. */
    readonly preloadedState?: NoInfer<Preloaded<Root, Modules>> | undefined;
    /** Redux middleware, which comes before that of the modules. */
    readonly middleware?: Middlewares | MiddlewareList<Settled<AppState<SeenRoot, Modules>>>;
  } & DependenciesOption<
      NoInfer<MergedTrait<Modules, 'dependencies'> & DependenciesOfRootEpic<RootEpic>>,
      Dependencies
    > &
    ModulesOption<Called> &
    NoInfer<ReducerCheck<Root> & EpicStateCheck<RootEpic, Root, Modules>>,
) => RuntimeFor<Modules, Dependencies, Middlewares, Enhancers, Settled<Root>>;
