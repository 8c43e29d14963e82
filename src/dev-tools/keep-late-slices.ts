import { compose, type Action, type Reducer, type StoreEnhancer } from 'redux';
import { loadAction } from '../action/load.js';
import type { State } from '../kernel/state.js';
import type { Reducers } from '../store/reducers.js';

/** The part of DevTools' own state that says what each action led to. */
interface History {
  readonly stagedActionIds?: readonly number[];
  readonly actionsById?: Readonly<Record<number, { readonly action: Action }>>;
  readonly computedStates?: readonly { readonly state: unknown }[];
}

/**
 * Persist and Import replay a history from another page load with the reducers of this one, which
 * would lose the slices of modules that aren't loaded yet. This takes those from the history's own
 * record of each step, so that they wait for their modules as preloaded slices do.
 */
export function keepingLateSlices(tools: StoreEnhancer, reducers: Reducers): StoreEnhancer {
  const outcomes = new WeakMap<Action, unknown>();

  function note(history: unknown): void {
    const { stagedActionIds = [], actionsById, computedStates } = Object(history) as History;
    for (const [index, id] of stagedActionIds.entries()) {
      const action = actionsById?.[id]?.action;
      // The first entry starts from the committed state, which is stored whole.
      if (index && action) outcomes.set(action, computedStates?.[index]?.state);
    }
  }

  function withLateSlices(state: State, outcome: unknown): State {
    const { table, app } = reducers;
    // An enhancer has moved the slices somewhere else.
    if (table.snapshot.some(({ name }) => !Object.hasOwn(state, name))) return state;
    const late = Object.entries(Object(outcome) as State).filter(
      ([name]) => !table.byName.has(name) && !app?.reducerOf(name),
    );
    return late.length
      ? reducers.reduce(state, loadAction({ put: Object.fromEntries(late) }))
      : state;
  }

  // An enhancer's types can't say that the state is a runtime's, hence the casts.
  const replaying = <Given>(reducer: Given): Given =>
    ((state: State, action: Action) => {
      const next = (reducer as Reducer<State>)(state, action);
      return outcomes.has(action) ? withLateSlices(next, outcomes.get(action)) : next;
    }) as Given;

  const above: StoreEnhancer = (createStore) => (reducer, preloadedState) => {
    const store = createStore(replaying(reducer), preloadedState);
    return { ...store, replaceReducer: (next) => store.replaceReducer(replaying(next)) };
  };

  const below: StoreEnhancer = (createStore) => (reducer, persisted) => {
    note(persisted);
    const store = createStore(reducer, persisted);
    return {
      ...store,
      dispatch(command) {
        note((command as { nextLiftedState?: unknown } | undefined)?.nextLiftedState);
        return store.dispatch(command);
      },
    };
  };

  return compose(above, tools, below) as StoreEnhancer;
}
