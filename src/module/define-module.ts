import type { ActionMatcher } from '../action/action-type.js';
import type { DependenciesOfEpics, EpicFor } from '../epic/epic-types.js';
import type { Known, NotFromContext, Settled } from '../base/type-tools.js';
import { checkModule } from './check-module.js';
import { noteDefinition } from './hot-copies.js';
import type {
  ActionOf,
  DefinedModule,
  DispatchAddedBy,
  MergedTrait,
  MiddlewareList,
  Module,
  OnRelease,
  ReducerFor,
  SliceEntry,
  StateFromSlices,
  TraitOf,
} from './module-types.js';

/** The state as a module sees it: its own slice, and those that it requires. */
type View<Name extends string, Slice, Required> = StateFromSlices<
  SliceEntry<Name, unknown extends Slice ? never : Slice> | TraitOf<Required, 'slices'>
>;

/** The type of `defineModule`, and of what its `withTypes` returns. */
export interface DefineModule<Fixed = unknown> {
  <
    Name extends string,
    Slice = never,
    Required extends Module = never,
    Dependencies = Fixed,
    Epics = unknown,
    Actions extends object = never,
    // `Slice` again. Typing an inline epic settles it, perhaps before the reducer has been read.
    SeenSlice = unknown,
    Middlewares extends MiddlewareList<View<Name, SeenSlice, Required>> = MiddlewareList<
      View<Name, SeenSlice, Required>
    >,
    Zero extends 0 = 0,
  >(definition: {
    /** The slice's key in the composite state. */
    readonly name: Name;
    /** Any Redux reducer. A module with none has no slice. */
    readonly reducer?: ReducerFor<Slice> | ReducerFor<SeenSlice>;
    /** Modules that are loaded with this one and before it. */
    readonly requires?: readonly Required[];
    /** One epic, which takes the module's name. */
    readonly epic?: EpicFor<
      Settled<View<Name, SeenSlice, Required>>,
      unknown extends Fixed ? Dependencies : Fixed
    >;
    /** Named epics, each supervised alone. */
    readonly epics?: Epics &
      Readonly<
        Record<
          string,
          EpicFor<Settled<View<Name, SeenSlice, Required>>, unknown extends Fixed ? never : Fixed>
        >
      >;
    /** Redux middleware that comes and goes with the module. */
    readonly middleware?: Middlewares;
    /** All that a hand-written reducer answers, so that it is called for nothing else. */
    readonly handles?: readonly ActionMatcher[];
    /** The module's creators, for `ActionOf` and the check for duplicate types. */
    readonly actions?: Actions;
    /** With `false`, an epic that fails is reported and stays stopped. */
    readonly restart?: boolean;
    /** Keeps its slice through a reset, and lets its epics run on. */
    readonly keepOnReset?: boolean;
    /** What happens when its last holder lets go. The default is `'stop'`. */
    readonly onRelease?: OnRelease;
  }): NotFromContext<
    DefinedModule<
      Name,
      Slice,
      Fixed &
        Known<Dependencies> &
        DependenciesOfEpics<Epics[keyof Epics]> &
        MergedTrait<Required, 'dependencies'>,
      TraitOf<Required, 'slices'>,
      ActionOf<Actions>,
      DispatchAddedBy<Middlewares[number]> & MergedTrait<Required, 'dispatch'>
    >,
    Zero
  >;

  /**
   * Fixes the dependencies once, so that no epic has to be annotated.
   *
   * @example
   * const apiModule = defineModule.withTypes<{ dependencies: { api: Api } }>();
   */
  withTypes<Types extends { readonly dependencies: unknown }>(): DefineModule<
    Fixed & Types['dependencies']
  >;
}

/**
 * Describes a module: a slice of state with its reducer, and the epics that go with it.
 *
 * @function
 * @example
 * const counter = defineModule({
 *   name: 'counter',
 *   reducer: defineReducer(0).handleAction(added, (count) => count + 1),
 *   epic: (action$) => action$.pipe(ofType(addLater), delay(1000), map(() => added())),
 * });
 */
export const defineModule = /* @__PURE__ */ Object.assign(describeModule, {
  withTypes: () => describeModule,
}) as unknown as DefineModule;

function describeModule(definition: object): object {
  checkModule(definition);
  // Not a spread: V8 gives each frozen spread a shape of its own, which slows all who read modules.
  const module = Object.assign<Record<string, unknown>, object>({}, definition);
  // The lists are copied too, so that the module stays as it was defined.
  for (const field in module) {
    const value = module[field];
    if (Array.isArray(value)) module[field] = Object.freeze([...(value as unknown[])]);
  }
  if (definition.epics) module.epics = Object.freeze({ ...definition.epics });
  if (process.env.NODE_ENV !== 'production') noteDefinition(module);
  return Object.freeze(module);
}
