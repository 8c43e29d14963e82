import type { Action } from 'redux';
import { addTo } from '../epic/set-table.js';
import { mistake } from '../mistake.js';
import { createStateCopier, type StateCopier } from './copy-state.js';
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
  readonly routes: ReadonlyMap<string, ReadonlySet<SliceReducer>>;
}

export function createReducerTable(all: readonly SliceReducer[]): ReducerTable {
  const routes = new Map<string, Set<SliceReducer>>();
  for (const reducer of all) for (const type of reducer.types ?? []) addTo(routes, type, reducer);
  return { all, unrouted: all.filter(({ types }) => !types), routes };
}

/**
 * Reduces the composite state. The result depends on the arguments alone: the fields only remember
 * the last result, to make the next one cheap.
 */
export class RootReducer {
  /** The module whose reducer is running, or threw. */
  running: string | undefined;
  private table: ReducerTable | undefined;
  private state: State | undefined;
  private copier: StateCopier | undefined;
  private previous: State | undefined;
  private changed: string[] = [];

  reduce(table: ReducerTable, state: State, action: Action): State {
    if (state !== this.state || table !== this.table || action.type === LOAD) {
      return this.reduceUnfamiliar(table, state, action);
    }

    // Nothing is written until every reducer has returned, so a throw leaves no trace.
    const changed: string[] = [];
    const slices: unknown[] = [];
    const run = (reducer: SliceReducer): void => {
      const before = state[reducer.name];
      const after = this.call(reducer, before, action);
      if (!Object.is(after, before)) {
        changed.push(reducer.name);
        slices.push(after);
      }
    };
    table.routes.get(action.type)?.forEach(run);
    table.unrouted.forEach(run);
    if (!changed.length) return state;

    const copier = (this.copier ??= createStateCopier(state));
    changed.forEach((name, index) => copier.set(name, slices[index]));
    this.previous = state;
    this.changed = changed;
    return (this.state = copier.copy());
  }

  /** The names of the slices that differ, if this was the last step taken. */
  changedBetween(previous: State, state: State): string[] | undefined {
    return previous === this.previous && state === this.state ? this.changed : undefined;
  }

  /** The slow way, for a state that may lack slices: at start-up, on a load, after time travel. */
  private reduceUnfamiliar(table: ReducerTable, state: State, action: Action): State {
    const load = action.type === LOAD ? (action as LoadAction) : undefined;
    const initial = /^@@(redux\/)?INIT/.test(action.type);
    const routed = table.routes.get(action.type);
    const slices = new Map(Object.entries(state));
    let differs = false;

    for (const name of load?.dropped ?? []) differs = slices.delete(name) || differs;
    for (const reducer of table.all) {
      const before = sliceOf(state, reducer.name);
      const wanted = load
        ? load.added.includes(reducer.name)
        : initial || !reducer.types || routed?.has(reducer);
      if (!wanted && before !== undefined) continue;
      const after = this.call(reducer, before, action);
      differs ||= !Object.is(after, before);
      slices.set(reducer.name, after);
    }

    this.table = table;
    this.copier = this.previous = undefined;
    return (this.state = differs ? Object.fromEntries(slices) : state);
  }

  private call({ name, reduce }: SliceReducer, slice: unknown, action: Action): unknown {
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
