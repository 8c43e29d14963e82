import type { Action } from 'redux';
import { sliceOf } from '../kernel/state.js';
import { isRoutedTo } from './reducer-table.js';
import type { ReduxStore } from './redux-store.js';

/** Returns a function that reduces an action with only the reducers that are added from now on. */
export function reducerOfNewSlices(store: ReduxStore): (action: Action) => void {
  const { table } = store.reducers;
  const oldNames = new Set(table.byName.keys());

  return (action) => {
    const state = store.getState();
    const changed = table.snapshot
      .filter((reducer) => !oldNames.has(reducer.name) && isRoutedTo(reducer, action))
      .map(({ name, reduce }) => [name, reduce(sliceOf(state, name), action)] as const)
      .filter(([name, slice]) => slice !== sliceOf(state, name));
    // Dispatching the action would reach every reducer, so the results go in with a load.
    if (changed.length) store.load({ put: Object.fromEntries(changed), by: 'catchUp' });
  };
}
