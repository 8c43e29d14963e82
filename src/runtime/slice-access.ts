import type { Action } from 'redux';
import { isEffect } from '../action/effect.js';
import { LOAD, loadAction, type LoadAction } from '../action/load.js';
import { KERNEL } from '../kernel/kernel.js';
import { valueAt } from '../kernel/key.js';
import type { State } from '../kernel/state.js';
import type { AnyReducer } from '../store/app-reducer.js';
import type { Step } from '../store/redux-store.js';
import { LOADER } from '../loader/module-loader.js';
import { RESET } from '../reset/reset.js';

type Cause =
  | { readonly cause: 'action'; readonly action: Action }
  /** Modules came or went, or the root reducer was replaced. */
  | { readonly cause: 'load' }
  /** Every slice but the kept ones was reset or discarded. The reset action follows. */
  | { readonly cause: 'reset'; readonly kept: readonly string[] }
  | { readonly cause: 'put' }
  | { readonly cause: 'timeTravel' };

/** One step of a runtime's state. */
export type StateChange = { readonly previous: State; readonly state: State } & Cause;

/** What persistence may do with a runtime's slices. */
export interface SliceAccess {
  /** Calls `listener` as each step is reduced, before any observer hears of it. Returns the undo. */
  watch(listener: (change: StateChange) => void): () => void;
  /** The reducer that a slice has now: its module's, or the root reducer for that key. */
  reducerOf(name: string): AnyReducer | undefined;
  /** What that reducer makes of a slice on loading it. With no slice, it gives the initial one. */
  loaded(name: string, slice?: unknown): unknown;
  /** Sets slices with no action. `undefined` gives the initial slice, or none without a reducer. */
  put(slices: Readonly<Record<string, unknown>>): void;
  /** Dispatches an action, whose type resets the runtime as if `resetOn` named it. */
  reset(action: Action): void;
  /** When a reset last threw the slice away, or 0. */
  resetAt(name: string): number;
  onDispose(listener: () => void): () => void;
}

/** A composite or a plain store has none. */
export function sliceAccess(runtime: object): SliceAccess | undefined {
  const kernel = valueAt(runtime, KERNEL);
  const loader = kernel?.feature(LOADER);
  const reset = kernel?.feature(RESET);
  if (!kernel || !loader || !reset) return undefined;
  const { store } = loader;
  const { table, app } = store.reducers;

  function reducerOf(name: string): AnyReducer | undefined {
    const reducer = table.byName.get(name);
    if (!reducer) return app?.reducerOf(name);
    const { reduce, types } = reducer;
    const takes = ({ type }: Action): boolean => type === LOAD || (types?.includes(type) ?? true);
    return (slice, action) =>
      slice === undefined || takes(action) ? reduce(slice, action) : slice;
  }

  return {
    watch: (listener) =>
      store.steps.add((step) => {
        const { previous, state, action } = step;
        if (action ? !isEffect(action) : state !== previous)
          listener({ previous, state, ...causeOf(step) });
      }),
    reducerOf,
    loaded: (name, slice) => reducerOf(name)?.(slice, loadAction({ added: [name] })),
    put: store.put,
    reset(action) {
      reset.on(action.type);
      if (!kernel.disposed) kernel.dispatch(action);
    },
    resetAt: (name) => (reset.kept.has(name) ? 0 : reset.at),
    onDispose: (listener) => kernel.disposers.add(listener),
  };
}

function causeOf({ action, timeTravel }: Step): Cause {
  if (!action) return { cause: timeTravel ? 'timeTravel' : 'load' };
  if (action.type !== LOAD) return { cause: 'action', action };
  const { kept, put } = action as LoadAction;
  return kept ? { cause: 'reset', kept } : { cause: put ? 'put' : 'load' };
}
