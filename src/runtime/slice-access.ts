import type { Action } from 'redux';
import { isEffect } from '../action/effect.js';
import { LOAD, loadAction, type LoadAction } from '../action/load.js';
import { KERNEL } from '../kernel/kernel.js';
import { valueAt } from '../kernel/key.js';
import { sliceOf, type State } from '../kernel/state.js';
import type { AnyReducer } from '../store/app-reducer.js';
import type { Step } from '../store/redux-store.js';
import { LOADER } from '../loader/module-loader.js';
import { arriving } from '../module/arriving-slice.js';
import { RESET } from '../reset/reset.js';
import { START } from './start.js';

type Cause =
  | { readonly cause: 'action'; readonly action: Action }
  /** Modules came or went, or the root reducer was replaced. */
  | { readonly cause: 'load' }
  /** Every slice but the kept ones was reset or discarded. The action of type `by` follows. */
  | { readonly cause: 'reset'; readonly kept: readonly string[]; readonly by: unknown }
  /** Slices were set with no action: by the app, as `LoadAction.by` says, or else by the library. */
  | { readonly cause: 'hydrate' | 'catchUp' | 'put' }
  | { readonly cause: 'timeTravel' };

/** One step of a runtime's state. */
export type StateChange = { readonly previous: State; readonly state: State } & Cause;

export interface SliceModule {
  readonly reducer: AnyReducer;
  readonly initial: unknown;
  readonly load: (slice: unknown) => unknown;
}

/** What persistence may do with a runtime's slices. */
export interface SliceAccess {
  /** Calls `listener` as each step is reduced, before any observer hears of it. Returns the undo. */
  watch(listener: (change: StateChange) => void): () => void;
  /** The reducer that a slice has now: its module's, or the root reducer for that key. */
  reducerOf(name: string): AnyReducer | undefined;
  /** That reducer, the initial slice, and what the reducer makes of a slice on loading it. */
  moduleOf(name: string): SliceModule | undefined;
  getState(): State;
  /** What is to be put for a slice from storage. A query keeps what it has in flight. */
  arriving(name: string, slice: unknown, current?: unknown): unknown;
  /** Sets slices with no action. `undefined` gives the initial slice, or none without a reducer. */
  put(slices: Readonly<Record<string, unknown>>): void;
  /** Dispatches an action, whose type resets the runtime as if `resetOn` named it. */
  reset(action: Action): void;
  /** The slices that a reset leaves alone. */
  kept(): string[];
  /** The keys of `preloadedState`, and when the runtime was created and last reset, by `nextInSequence`. */
  past(): { preloaded: readonly string[]; createdAt: number; resetAt: number };
  onDispose(listener: () => void): () => void;
}

/** A composite or a plain store has none. */
export function sliceAccess(runtime: object): SliceAccess | undefined {
  const kernel = valueAt(runtime, KERNEL);
  const loader = kernel?.feature(LOADER);
  const reset = kernel?.feature(RESET);
  const start = kernel?.feature(START);
  if (!kernel || !loader || !reset || !start) return undefined;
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

  function moduleOf(name: string): SliceModule | undefined {
    const reducer = reducerOf(name);
    if (!reducer) return undefined;
    const load = (slice: unknown): unknown => reducer(slice, loadAction({ added: [name] }));
    return { reducer, load, initial: load(undefined) };
  }

  return {
    watch: (listener) =>
      store.steps.add((step) => {
        const { previous, state, action } = step;
        if (action ? !isEffect(action) : state !== previous)
          listener({ previous, state, ...causeOf(step, kernel.queue.current?.action) });
      }),
    reducerOf,
    moduleOf,
    getState: store.getState,
    arriving(name, slice, current = sliceOf(store.getState(), name)) {
      const marked = arriving(slice, current);
      return marked === slice ? slice : (moduleOf(name)?.load(marked) ?? slice);
    },
    put: store.put,
    reset(action) {
      reset.on(action.type);
      if (!kernel.disposed) kernel.dispatch(action);
    },
    kept: () => [...reset.kept],
    past: () => ({ preloaded: start.preloaded, createdAt: start.at, resetAt: reset.at }),
    onDispose: (listener) => kernel.disposers.add(listener),
  };
}

function causeOf({ action, timeTravel }: Step, dispatched: unknown): Cause {
  if (!action) return { cause: timeTravel ? 'timeTravel' : 'load' };
  if (action.type !== LOAD) return { cause: 'action', action };
  const { kept, put, by } = action as LoadAction;
  if (kept) return { cause: 'reset', kept, by: (Object(dispatched) as Partial<Action>).type };
  return { cause: by ?? (put ? 'put' : 'load') };
}
