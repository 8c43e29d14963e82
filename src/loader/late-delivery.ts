import type { Action } from 'redux';
import { isEffect } from '../action/effect.js';
import { HEARD } from '../epic/epic-host.js';
import type { Hop } from '../kernel/hop.js';
import type { Kernel } from '../kernel/kernel.js';
import { emitterToNewObservers } from '../kernel/router.js';
import { aroundNewHandlers } from '../request/new-handlers.js';
import { reducerOfNewSlices } from '../store/new-slices.js';
import type { ReduxStore } from '../store/redux-store.js';

/**
 * Returns a function that gives an action only to the modules that are loaded from now on, because
 * the other modules have had the action already. As in a dispatch, request handlers decide on the
 * action, reducers reduce it, and then epics hear it. Call the function inside `queue.atomically`.
 */
export function deliveryToNewModules(
  kernel: Kernel,
  store: ReduxStore,
): (action: Action, hop: Hop) => void {
  const { queue, observers } = kernel;
  const ifHandlersAccept = aroundNewHandlers(kernel);
  const reduce = reducerOfNewSlices(store);
  const emitters = [observers.actions, kernel.feature(HEARD)].flatMap((router) =>
    router ? emitterToNewObservers(router) : [],
  );

  return (action, hop) =>
    ifHandlersAccept(action, hop, () => {
      if (!isEffect(action)) reduce(action);
      queue.deliver(() => {
        queue.delivering(hop);
        for (const emit of emitters) emit(action, action.type);
      });
    });
}
