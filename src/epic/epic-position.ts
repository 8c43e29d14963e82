import type { Action, Middleware } from 'redux';
import type { Hop } from '../kernel/hop.js';
import { KERNEL } from '../kernel/kernel.js';
import { valueAt } from '../kernel/key.js';
import { Router } from '../kernel/router.js';
import { HEARD } from './epic-host.js';

/**
 * Marks the place in a `middleware` list where redux-observable's middleware stood. Epics then hear
 * each action as it passed that place, even if later middleware swallows or rewrites it.
 *
 * @example
 * createRuntime({ reducer, epic, middleware: [logger, epicPosition, routerMiddleware] });
 */
export const epicPosition: Middleware = (api) => {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- neither is called
  const kernel = valueAt(api.dispatch, KERNEL) ?? valueAt(api.getState, KERNEL);
  if (!kernel || kernel.feature(HEARD)) {
    throw new TypeError('epicPosition belongs in the middleware of one runtime, once.');
  }
  const { queue } = kernel;
  const heard = kernel.feature(HEARD, () => new Router<Action>(kernel.reports.onThrow));
  /**
   * The actions that have passed this middleware, and whose delivery to the epics isn't queued yet.
   */
  const pending: (Action | undefined)[] = [];

  function tell(action: Action, hop: Hop | undefined): void {
    queue.deliver(() => {
      queue.delivering(hop);
      heard.emit(action, heard.routes.get(action.type));
    });
  }

  // An action that reaches the reducers unchanged is heard in its turn, with the state that it
  // produced.
  kernel.afterReduce.add(({ action, hop }) => {
    const index = action ? pending.lastIndexOf(action) : -1;
    if (!action || index < 0) return;
    pending[index] = undefined;
    tell(action, hop);
  });

  return (next) =>
    (action: unknown, ...rest: unknown[]) => {
      const index = pending.push(hasType(action) ? action : undefined) - 1;
      try {
        const result = next(action, ...(rest as []));
        const unheard = pending[index];
        if (unheard) queue.atomically(() => tell(unheard, queue.current));
        return result;
      } finally {
        pending.pop();
      }
    };
};

/**
 * Looser than `isAction`: later middleware may turn a class instance into an action, and Redux 4
 * accepts a `type` that isn't a string.
 */
function hasType(value: unknown): value is Action {
  return typeof value === 'object' && value !== null && 'type' in value;
}
