import type { Action } from 'redux';
import { isEffect } from '../epic/effect.js';
import type { Hop } from './hop.js';
import { changedSlices, type State } from './state.js';
import type { StoreNode } from './store-node.js';
import { traceEntry } from './trace-entry.js';

/** What a store has to tell its observers. */
export interface Update {
  readonly state: State;
  /** Absent when the state changed without an action: on a load, or in time travel. */
  readonly action?: Action | undefined;
  readonly hop?: Hop | undefined;
  /** The changed slices, where they are known without comparing. */
  readonly changed?: readonly string[] | undefined;
  readonly timeTravel?: boolean | undefined;
}

const NOTHING: readonly string[] = [];

/** For each action: `state$`, then the store's subscribers, then `trace$` and `action$`. */
export function deliverUpdate(
  node: StoreNode,
  { state, action, hop, changed, timeTravel = false }: Update,
): void {
  const { states, actions, traces, state: previous } = node;
  // Noted first, so that one who subscribes during this delivery is left out of it.
  const actionLimit = actions.count;
  const traceLimit = traces.count;
  const traced = traces.unrouted.size > 0;
  node.queue.current = hop;

  if (state === previous) {
    changed = NOTHING;
  } else {
    const bySlice = states.routes.size > 0;
    if (bySlice || traced) changed ??= changedSlices(previous, state);
    node.state = state;
    node.timeTravelling = timeTravel;
    states.emit(state, bySlice ? states.routedTo(changed ?? NOTHING) : undefined);
  }
  if (node.listeners.unrouted.size && !(action && isEffect(action))) {
    node.listeners.emit(undefined);
  }
  if (!action || !hop) return;

  if (traced) traces.emit(traceEntry(hop, action, changed ?? NOTHING), undefined, traceLimit);
  actions.emit(action, actions.routes.get(action.type), actionLimit);
}
