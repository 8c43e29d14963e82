import type { Action } from 'redux';
import type { Hop } from './hop.js';
import type { StoreNode } from './store-node.js';

/**
 * Asks the `asyncEpic`s that serve this type whether they want the request, and notes their answers
 * on the hop. If none does, it must not be reduced: it would set a `loading` that nothing clears.
 */
export function isDeclined(
  node: StoreNode,
  action: Action,
  hop: Hop,
  getState: () => unknown,
): boolean {
  const conditions = node.conditions.get(action.type);
  if (!conditions) return false;
  let declined = true;
  for (const condition of conditions) {
    const verdict = condition(action, getState());
    (hop.verdicts ??= new Map()).set(condition, verdict);
    if (verdict) declined = false;
  }
  return declined;
}
