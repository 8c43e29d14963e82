import type { Action } from 'redux';
import { loadAction } from '../action/load.js';
import type { State } from '../kernel/state.js';
import type { AppReducer } from './app-reducer.js';
import { ReducerTable, type SliceReducer } from './reducer-table.js';
import { RootReducer } from './root-reducer.js';

/** All the reducers of one runtime: the modules', and the app's root reducer if it has one. */
export class Reducers {
  readonly table = new ReducerTable();
  readonly root = new RootReducer(this.table);
  readonly app: AppReducer | undefined;
  #pinned: WeakMap<Action, readonly SliceReducer[]> | undefined;
  #busy = false;

  constructor(app: AppReducer | undefined) {
    this.app = app;
  }

  /** Throws if the root reducer has that key. */
  add(reducer: SliceReducer): void {
    this.app?.claim(reducer.name);
    this.table.add(reducer);
  }

  /** What Redux gets as its reducer. */
  readonly reduce = (state: State | undefined, action: Action): State => {
    const met = this.#pinned?.get(action);
    return this.#reduceWith(state, action, met && met !== this.table.snapshot ? met : undefined);
  };

  /** The state that loading `added` would give, with a slice for each reducer. Nothing changes. */
  preview(state: State, added: readonly SliceReducer[]): State {
    const names = added.map(({ name }) => name);
    const others = this.table.snapshot.filter(({ name }) => !names.includes(name));
    return this.#reduceWith(state, loadAction({ added: names }), [...others, ...added]);
  }

  /** Ties an action to the reducers that are loaded now, so that a replay of it meets them again. */
  pin(action: Action): Action {
    (this.#pinned ??= new WeakMap()).set(action, this.table.snapshot);
    return action;
  }

  /** Throws while a reducer is running. */
  expectIdle(): void {
    if (!this.#busy) return;
    const name = this.root.running;
    throw new Error(
      `${name ? `The reducer of "${name}"` : 'A reducer'} may not dispatch. Do that in an epic.`,
    );
  }

  #reduceWith(
    state: State | undefined,
    action: Action,
    reducers: readonly SliceReducer[] | undefined,
  ): State {
    const { root, app } = this;
    this.#busy = true;
    try {
      if (!app) return root.reduce(state ?? {}, action, reducers);
      // The runtime's type says what the root reducer's state is. Here it is only passed on.
      return app.reduce(state, action, (slices, given) =>
        root.reduce(slices, given, reducers),
      ) as State;
    } finally {
      this.#busy = false;
    }
  }
}
