import type { Module } from '../index.js';
import { initialSlice, revived, sliceOf, type State } from '../inner.js';
import { announce, withdraw } from './loading/announce.js';
import { actionRecorder, loadAndCatchUp } from './loading/catch-up.js';
import { holdModule, isHeld } from './loading/hold-module.js';
import { internalsOf } from './loading/runtime-access.js';
import { stateSource } from './state-source.js';
import type { Provided } from './use-provided.js';
import { watchSlice } from './watch-slice.js';

/** The two snapshots that `useSyncExternalStore` takes. */
export interface Snapshots {
  readonly read: () => unknown;
  /** What the server rendered, if the `Provider` has a `serverState`. */
  readonly readOnServer: () => unknown;
}

/**
 * One module under one `Provider`: the functions that `useModule` hands to React. Components share
 * these functions, because most of an update's time goes into each component's own hooks and
 * closures.
 */
export interface ModuleBinding extends Snapshots {
  /** The insertion effect of each render. */
  readonly announce: () => () => void;
  /** The layout effect. */
  readonly show: () => () => void;
  /**
   * React calls `subscribe` from an ordinary effect, so `subscribe` also holds the module for that
   * effect.
   */
  readonly subscribe: (listener: () => void) => () => void;
}

const bindings = new WeakMap<Provided, WeakMap<Module, ModuleBinding>>();

/**
 * The module's binding, which is the same object each time. Making a binding has no side effects:
 * it loads nothing and subscribes to nothing.
 */
export function bindingOf(context: Provided, module: Module): ModuleBinding {
  let byModule = bindings.get(context);
  if (!byModule) bindings.set(context, (byModule = new WeakMap()));
  let binding = byModule.get(module);
  if (!binding) byModule.set(module, (binding = bind(context, module)));
  return binding;
}

function bind(context: Provided, module: Module): ModuleBinding {
  const { store: runtime, subscription } = context;
  const { countWaiting } = actionRecorder(runtime);
  const source = stateSource(runtime);
  const { app } = internalsOf(runtime)[1].reducers;
  /** How many components show the module. While any does, a render needn't call `isHeld`. */
  let shown = 0;
  let initial: unknown;
  const initialOnce = (): unknown => (initial ??= initialSlice(module));

  /** The slice that the module has, or will have once it is loaded. */
  function sliceIn(state: unknown, waiting?: typeof app): unknown {
    let slice = sliceOf(state as State, module.name);
    // In a runtime with a root reducer, a slice is kept outside the state until its module is
    // loaded.
    if (slice === undefined) slice = waiting?.waiting(module.name);
    return slice === undefined ? initialOnce() : revived(slice, initialOnce);
  }

  const read = (): unknown => sliceIn(source.getState(), app);
  const loadEarly = (): void => holdModule(runtime, module, 'arriving')();
  const leave = (): void => countWaiting(-1);

  return {
    read,
    readOnServer: () => (context.getServerState ? sliceIn(context.getServerState()) : read()),
    announce() {
      source.getState = runtime.getState;
      countWaiting(1);
      if (!shown && !isHeld(runtime, module)) announce(runtime, loadEarly);
      return leave;
    },
    show() {
      let release: () => void;
      const load = (): void => void (release = holdModule(runtime, module, 'shown'));
      // A module that is still announced, or is loaded already, has missed no action.
      if (withdraw(runtime, loadEarly) || isHeld(runtime, module)) load();
      else loadAndCatchUp(runtime, load);
      shown++;
      countWaiting(-1);
      return () => {
        shown--;
        countWaiting(1);
        release();
      };
    },
    subscribe(listener) {
      const release = holdModule(runtime, module, 'mounted');
      const unwatch = watchSlice(runtime, subscription, module, listener);
      // React 19.2 doesn't look for a change itself when an `<Activity>` shows a component again.
      listener();
      return () => {
        unwatch();
        release();
      };
    },
  };
}
