import { sliceOf, type State } from '../kernel/state.js';
import type { Module } from '../module/module-types.js';
import { requiredRequests } from '../request/is-request.js';
import type { SliceReducer } from '../store/reducer-table.js';
import type { ReduxStore } from '../store/redux-store.js';

/**
 * Removes a released module's reducer, and then calls `done`. Another holder may keep a request
 * that it requires running, and the reducer stays until that is over: it may have an optimistic
 * change to take back.
 */
export function retireReducer(
  store: ReduxStore,
  reducer: SliceReducer | undefined,
  module: Module,
  done: () => void,
): void {
  const { table } = store.reducers;
  const requests = requiredRequests(module);
  const check = ({ state }: { state: State }): void => {
    const isPending = ({ name }: Module): boolean =>
      (sliceOf(state, name) as { status?: string } | undefined)?.status === 'pending';
    if (reducer && table.byName.get(reducer.name) === reducer && requests.some(isPending)) return;
    stop();
    if (reducer) table.remove(reducer);
    done();
  };
  const stop = store.steps.add(check);
  check({ state: store.getState() });
}
