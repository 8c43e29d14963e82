import type { Action } from 'redux';
import type { Hop } from '../kernel/hop.js';
import type { Kernel } from '../kernel/kernel.js';
import { logOf } from './callers/caller.js';
import { askHandlers, registryOf, tellHandlers } from './request-registry.js';

/**
 * Returns a function that does what the registry does before and after the reducers, but only with
 * the handlers that register from now on. `reduce` is called unless those handlers drop the action.
 */
export function aroundNewHandlers(
  kernel: Kernel,
): (action: Action, hop: Hop, reduce: () => void) => void {
  const { handlers } = registryOf(kernel);
  const oldHandlers = new Set([...handlers.values()].flatMap((each) => [...each]));

  return (action, hop, reduce) => {
    const asked = [...(handlers.get(action.type) ?? [])].filter((each) => !oldHandlers.has(each));
    const log = logOf(hop);
    const firstNew = log.decisions.length;
    const isWanted = askHandlers(asked, action, hop, kernel);
    const decisions = log.decisions.slice(firstNew);
    if (isWanted) {
      reduce();
      tellHandlers(asked, action, hop, decisions);
    }
    // The caller's dispatch has returned already, so the caller hasn't seen these jobs.
    for (const { job } of decisions) if (job) log.caller?.waitFor(job);
  };
}
