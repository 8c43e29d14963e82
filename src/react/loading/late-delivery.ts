import type { Action } from 'redux';
import {
  HEARD,
  isEffect,
  logOf,
  registryOf,
  sliceOf,
  type Hop,
  type Kernel,
  type ReduxStore,
} from '../../inner.js';

/**
 * Returns a function that gives an action only to the modules that are loaded from now on. It keeps
 * the kernel's order: requests decide on it, reducers reduce it, and then epics hear it.
 */
export function deliveryToNewModules(
  kernel: Kernel,
  store: ReduxStore,
): (action: Action, hop: Hop) => void {
  const { queue, observers } = kernel;
  const { table } = store.reducers;
  const { handlers } = registryOf(kernel);
  const oldReducers = new Set(table.byName.keys());
  const oldHandlers = new Set([...handlers.values()].flatMap((each) => [...each]));
  const routers = [observers.actions, kernel.feature(HEARD)].map(
    (router) => [router, router?.count ?? 0] as const,
  );

  function reduce(action: Action): void {
    const changed = table.snapshot
      .filter(({ name, types }) => !oldReducers.has(name) && (types?.includes(action.type) ?? true))
      .map(({ name, reduce }) => [name, reduce(sliceOf(kernel.state, name), action)] as const)
      .filter(([name, slice]) => slice !== sliceOf(kernel.state, name));
    if (changed.length) store.load({ put: Object.fromEntries(changed), by: 'catchUp' });
  }

  function tellEpics(action: Action, hop: Hop): void {
    queue.delivering(hop);
    for (const [router, firstNew] of routers) {
      const entries = [...(router?.unrouted ?? []), ...(router?.routes.get(action.type) ?? [])];
      for (const { order, sink } of entries)
        if (order >= firstNew) observers.call(() => sink.next(action));
    }
  }

  return (action, hop) => {
    const log = logOf(hop);
    const asked = [...(handlers.get(action.type) ?? [])]
      .filter((handler) => !oldHandlers.has(handler))
      .map((handler) => {
        const isRequest = handler.spec.type === action.type;
        return [handler, isRequest ? handler.decide(action, kernel.state) : undefined] as const;
      });
    const decisions = asked.flatMap(([, decision]) => decision ?? []);
    log.decisions.push(...decisions);

    // As ever, a request that is skipped or has joined another is not reduced.
    if (!decisions.length || decisions.some(({ stage }) => stage === 'accepted')) {
      if (!isEffect(action)) reduce(action);
      queue.deliver(() => tellEpics(action, hop));
      for (const [handler, decision] of asked) handler.reduced?.(action, decision, hop);
    }
    for (const { job } of decisions) if (job) log.caller?.waitFor(job);
  };
}
