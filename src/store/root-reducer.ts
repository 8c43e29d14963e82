import type { Action } from 'redux';
import { isInit, LOAD, type LoadAction } from '../action/load.js';
import { sliceOf, type State } from '../kernel/state.js';
import { mistake } from '../base/mistake.js';
import { StateCopier } from './copy-state.js';
import { isRoutedTo, type ReducerTable, type SliceReducer } from './reducer-table.js';
import { revived } from './revive.js';

/**
 * Reduces the modules' slices. The result depends on the arguments and the table alone: the fields
 * only remember the last result, to make the next one cheap.
 */
export class RootReducer {
  readonly #table: ReducerTable;
  /** Has the slices of `#state`, which in turn has one for each reducer in the table. */
  readonly #copier = new StateCopier();
  #state: State | undefined;
  #previous: State | undefined;
  #changed: string[] | undefined;
  #running: string | undefined;

  constructor(table: ReducerTable) {
    this.#table = table;
  }

  /** The module whose reducer is running, or was the last to throw. */
  get running(): string | undefined {
    return this.#running;
  }

  /** `reducers` stand in for the table's: in a replay, or to see what a load would give. */
  reduce(state: State, action: Action, reducers?: readonly SliceReducer[]): State {
    const familiar = state === this.#state && !reducers;
    this.#running = this.#changed = undefined;

    if (familiar && action.type !== LOAD) {
      // An action that changes nothing allocates nothing.
      const { routes, unrouted } = this.#table;
      const routed = routes.get(action.type);
      if (routed) for (const each of routed) this.#call(each, state[each.name], action);
      if (unrouted.size) for (const each of unrouted) this.#call(each, state[each.name], action);
    } else {
      this.#reduceWithCare(state, action, familiar, reducers);
      // A load may change one slice twice, and a reset may change it back.
      const differs = (name: string): boolean =>
        !Object.is(sliceOf(state, name), this.#copier.get(name));
      const changed = [...new Set(this.#changed as string[] | undefined)].filter(differs);
      this.#changed = changed.length ? changed : undefined;
    }

    if (familiar && this.#state === state && !this.#changed) return state;
    const next = this.#changed ? this.#copier.copy() : state;
    this.#previous = state;
    this.#state = reducers ? undefined : next;
    return next;
  }

  /** The names of the slices that differ, if this was the last step taken. */
  changedBetween(previous: State, state: State): string[] | undefined {
    return previous === this.#previous && state === this.#state ? this.#changed : undefined;
  }

  /** For a load, and for a state that may lack slices: at start-up, or after time travel. */
  #reduceWithCare(
    state: State,
    action: Action,
    familiar: boolean,
    reducers?: readonly SliceReducer[],
  ): void {
    const copier = this.#copier;
    const { byName } = this.#table;
    const load = action.type === LOAD ? (action as LoadAction) : undefined;
    const added = new Set(load?.added);
    const { kept } = load ?? {};
    const dropped = new Set(
      kept ? Object.keys(state).filter((name) => !kept.includes(name)) : load?.dropped,
    );
    const starting = isInit(action);
    this.#state = undefined;
    if (!familiar) copier.reset(state);

    // A slice that is dropped and added, as in a reset, keeps its place among the keys.
    for (const name of dropped) if (!added.has(name)) this.#set(name, undefined);
    for (const [name, slice] of Object.entries(load?.put ?? {})) this.#set(name, slice);
    const due = familiar
      ? [...added].flatMap((name) => byName.get(name) ?? [])
      : (reducers ?? byName.values());
    for (const reducer of due) {
      const slice = dropped.has(reducer.name) ? undefined : copier.get(reducer.name);
      if (starting || added.has(reducer.name) || slice === undefined) {
        const whole = revived(slice, () => reducer.reduce(undefined, action));
        if (whole !== undefined) this.#set(reducer.name, whole);
        this.#call(reducer, whole, action);
      } else if (!load && isRoutedTo(reducer, action)) {
        this.#call(reducer, slice, action);
      }
    }
  }

  #call({ name, reduce }: SliceReducer, slice: unknown, action: Action): void {
    this.#running = name;
    const next = reduce(slice, action);
    if (next === undefined) {
      throw mistake(
        `the reducer of "${name}" to return a state for "${action.type}"`,
        next,
        process.env.NODE_ENV !== 'production' &&
          'Return the state for every action, with null for no value. Requests and other side effects belong in an epic.',
      );
    }
    this.#running = undefined;
    if (!Object.is(next, slice)) this.#change(name, slice, next);
  }

  #set(name: string, slice: unknown): void {
    const before = this.#copier.get(name);
    if (!Object.is(slice, before)) this.#change(name, before, slice);
  }

  #change(name: string, before: unknown, slice: unknown): void {
    // Until the copy is made the copier has no state's slices, so a later throw leaves no trace.
    this.#state = undefined;
    if (this.#changed) this.#changed.push(name);
    else this.#changed = [name];
    if (before === undefined || slice === undefined) this.#copier.changeKey(name, slice);
    else this.#copier.update(name, slice);
  }
}
