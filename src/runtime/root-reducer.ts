import type { Action } from 'redux';
import { mistake } from '../mistake.js';
import { StateCopier } from './copy-state.js';
import { sliceOf, type State } from './state.js';

export const LOAD = '@@epic-runtime/load';

/** The runtime's one bookkeeping action. Only enhancers, DevTools and the `added` reducers see it. */
export interface LoadAction extends Action<typeof LOAD> {
  readonly added: readonly string[];
  readonly dropped: readonly string[];
}

/** A module's reducer, with the types that it is routed by. */
export interface SliceReducer {
  readonly name: string;
  readonly reduce: (slice: unknown, action: Action) => unknown;
  readonly types: readonly string[] | undefined;
}

/** The reducers of one set of loaded modules. It never changes, so that history can be replayed. */
export interface ReducerTable {
  readonly all: readonly SliceReducer[];
  readonly unrouted: readonly SliceReducer[];
  readonly routes: ReadonlyMap<string, readonly SliceReducer[]>;
}

const NO_REDUCERS: readonly SliceReducer[] = [];

export function createReducerTable(all: readonly SliceReducer[]): ReducerTable {
  const routes = new Map<string, SliceReducer[]>();
  for (const reducer of all) {
    for (const type of new Set(reducer.types)) {
      const reducers = routes.get(type) ?? [];
      reducers.push(reducer);
      routes.set(type, reducers);
    }
  }
  return { all, unrouted: all.filter(({ types }) => !types), routes };
}

/**
 * Reduces the composite state. The result depends on the arguments alone: the fields only remember
 * the last result, to make the next one cheap.
 */
export class RootReducer {
  /** The module whose reducer is running, or threw. */
  running: string | undefined;
  #table: ReducerTable | undefined;
  #state: State | undefined;
  readonly #copier = new StateCopier();
  #previous: State | undefined;
  #changed: string[] = [];

  reduce(table: ReducerTable, state: State, action: Action): State {
    if (state !== this.#state || table !== this.#table || action.type === LOAD) {
      return this.#reduceUnfamiliar(table, state, action);
    }

    let changed: string[] | undefined;
    const { routes, unrouted } = table;
    const routed = routes.get(action.type) ?? NO_REDUCERS;
    // One loop over both lists. An action that changes nothing allocates nothing.
    for (let index = 0; index < routed.length + unrouted.length; index++) {
      const reducer = (
        index < routed.length ? routed[index] : unrouted[index - routed.length]
      ) as SliceReducer;
      const before = state[reducer.name];
      const after = this.#call(reducer, before, action);
      if (Object.is(after, before)) continue;
      if (changed) changed.push(reducer.name);
      else changed = [reducer.name];
      // Until the copy is made this is no state's template, so a later throw leaves no trace.
      this.#state = undefined;
      this.#copier.set(reducer.name, after);
    }
    if (!changed) return state;

    this.#previous = state;
    this.#changed = changed;
    return (this.#state = this.#copier.copy());
  }

  /** The names of the slices that differ, if this was the last step taken. */
  changedBetween(previous: State, state: State): string[] | undefined {
    return previous === this.#previous && state === this.#state ? this.#changed : undefined;
  }

  /** The slow way, for a state that may lack slices: at start-up, on a load, after time travel. */
  #reduceUnfamiliar(table: ReducerTable, state: State, action: Action): State {
    const load = action.type === LOAD ? (action as LoadAction) : undefined;
    const initial = /^@@(redux\/)?INIT/.test(action.type);
    const slices = new Map(Object.entries(state));
    let differs = false;

    for (const name of load?.dropped ?? []) differs = slices.delete(name) || differs;
    for (const reducer of table.all) {
      const before = sliceOf(state, reducer.name);
      const wanted = load
        ? load.added.includes(reducer.name)
        : initial || (reducer.types?.includes(action.type) ?? true);
      if (!wanted && before !== undefined) continue;
      const after = this.#call(reducer, before, action);
      differs ||= !Object.is(after, before);
      slices.set(reducer.name, after);
    }

    this.#table = table;
    this.#copier.reset(slices);
    this.#previous = undefined;
    return (this.#state = differs ? Object.fromEntries(slices) : state);
  }

  #call({ name, reduce }: SliceReducer, slice: unknown, action: Action): unknown {
    this.running = name;
    const next = reduce(slice, action);
    if (next === undefined) {
      throw mistake(
        `the reducer of "${name}" to return a state for "${action.type}"`,
        next,
        process.env.NODE_ENV !== 'production' &&
          'Return the state for every action, with null for no value. Requests and other side effects belong in an epic.',
      );
    }
    this.running = undefined;
    return next;
  }
}
