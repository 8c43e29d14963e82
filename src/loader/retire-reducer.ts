import { sliceOf, type State } from '../kernel/state.js';
import type { Module } from '../module/module-types.js';
import type { SliceReducer } from '../store/reducer-table.js';
import type { ReduxStore } from '../store/redux-store.js';

/** Whether a module is from `defineRequest`. */
export function isRequest(module: Module): boolean {
  return 'aborted' in module;
}

/**
 * Removes a released module's reducer. Another holder may keep a request that it requires running,
 * and the reducer then stays until that is over: it may have an optimistic change to take back.
 */
export function removeReducer(store: ReduxStore, reducer: SliceReducer, module: Module): void {
  const required = new Set(module.requires);
  for (const { requires = [] } of required) for (const each of requires) required.add(each);
  const requests = [...required].filter(isRequest);
  const isPending = (state: State): boolean =>
    requests.some(
      ({ name }) => (sliceOf(state, name) as { status?: string } | undefined)?.status === 'pending',
    );

  const remove = (): void => store.reducers.table.remove(reducer);
  if (!requests.length || !isPending(store.getState())) {
    remove();
    return;
  }
  const stop = store.steps.add(({ state }) => {
    if (isPending(state)) return;
    stop();
    remove();
  });
}
