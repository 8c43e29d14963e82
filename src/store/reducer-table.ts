import type { Action } from 'redux';
import { addTo, removeFrom } from '../kernel/set-table.js';

/** A module's reducer, with the types that it is routed by. */
export interface SliceReducer {
  readonly name: string;
  readonly reduce: (slice: unknown, action: Action) => unknown;
  readonly types: readonly string[] | undefined;
}

/** Whether a reducer gets this action. A reducer that lists no types gets every action. */
export function isRoutedTo({ types }: SliceReducer, action: Action): boolean {
  return types?.includes(action.type) ?? true;
}

/** The reducers of the loaded modules, by name and by action type. */
export class ReducerTable {
  readonly byName = new Map<string, SliceReducer>();
  readonly routes = new Map<string, Set<SliceReducer>>();
  readonly unrouted = new Set<SliceReducer>();
  #snapshot: readonly SliceReducer[] | undefined;

  /** The reducers as they are now. It is the same list until the table changes. */
  get snapshot(): readonly SliceReducer[] {
    return (this.#snapshot ??= [...this.byName.values()]);
  }

  /** Puts a reducer in the place of any other of its name. */
  add(reducer: SliceReducer): void {
    const old = this.byName.get(reducer.name);
    if (old) this.remove(old);
    this.#snapshot = undefined;
    this.byName.set(reducer.name, reducer);
    if (!reducer.types) this.unrouted.add(reducer);
    for (const type of reducer.types ?? []) addTo(this.routes, type, reducer);
  }

  remove(reducer: SliceReducer): void {
    if (this.byName.get(reducer.name) !== reducer) return;
    this.#snapshot = undefined;
    this.byName.delete(reducer.name);
    this.unrouted.delete(reducer);
    for (const type of reducer.types ?? []) removeFrom(this.routes, type, reducer);
  }
}
