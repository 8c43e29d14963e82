import { compose, legacy_createStore, type Action, type Store, type StoreEnhancer } from 'redux';
import { isEffect } from '../epic/effect.js';
import type { DevChecks } from './dev-checks.js';
import { performedAction } from './dev-tools.js';
import { expectAction } from './expect-action.js';
import type { Hop } from './hop.js';
import { listen } from './store-interface.js';
import { LOAD, RootReducer, type LoadAction, type ReducerTable } from './root-reducer.js';
import { isDeclined } from './screen-request.js';
import type { State } from './state.js';
import type { StoreNode } from './store-node.js';

type CreateStore = (...parameters: unknown[]) => Store<unknown, Action>;

/** The Redux store under a runtime. */
export interface ReduxStore {
  /** The store as its enhancers made it. */
  readonly enhanced: Store<State, Action>;
  readonly getState: () => State;
  /** The end of the middleware chain. */
  readonly receive: (action: unknown) => unknown;
  /** The state that `load` would give. */
  preview(table: ReducerTable, added: readonly string[]): State;
  /** Changes the reducers. If one throws, nothing changes. */
  load(table: ReducerTable, added: readonly string[], dropped: readonly string[]): void;
  /** Tells the observers of what enhancers dispatched while they were being set up. */
  publishEarlyActions(): void;
}

/**
 * Creates the store, with a tap under all its enhancers. The tap sees each action that is really
 * reduced, whoever dispatched it, and publishes it together with the state that it produced.
 */
export function createReduxStore(
  node: StoreNode,
  table: ReducerTable,
  preloadedState: State | undefined,
  enhancers: readonly StoreEnhancer[],
  checks: DevChecks | undefined,
): ReduxStore {
  const root = new RootReducer();
  // Under DevTools: the reducers that each action met, so that a replay meets them again.
  let history: WeakMap<Action, ReducerTable> | undefined;
  let early: Action[] | undefined = [];
  let published: State;
  let filled: [recorded: State, table: ReducerTable, state: State] | undefined;

  function preview(next: ReducerTable, added: readonly string[]): State {
    return root.reduce(next, enhanced.getState(), loadAction(added, []));
  }

  function getState(): State {
    const state = enhanced.getState();
    if (!history) return state;
    // A past state may be older than a loaded module, whose slice must exist all the same.
    if (filled?.[0] !== state || filled[1] !== table) filled = [state, table, preview(table, [])];
    return filled[2];
  }

  function publish(action?: Action, hop?: Hop, timeTravel?: boolean): void {
    const previous = published;
    const state = (published = getState());
    node.publish({ state, action, hop, changed: root.changedBetween(previous, state), timeTravel });
    checks?.afterReduce(previous, state, action, table);
  }

  function reduce(base: Store<unknown, Action>, raw: Action): void {
    const inner = history ? performedAction(raw) : raw;
    const action = inner?.type === LOAD ? undefined : inner;
    const hop = action && node.claim(action);
    if (action) {
      if (!hop || isDeclined(node, action, hop, getState)) return;
      if (isEffect(action)) {
        publish(action, hop);
        return;
      }
    }

    const before = base.getState();
    // One object may be dispatched twice, so each time gets a copy to hang its reducers on.
    const recorded = history && inner && { ...raw, action: { ...inner } };
    if (recorded) history?.set(recorded.action, table);
    try {
      base.dispatch(recorded ?? raw);
    } catch (error) {
      const { current } = node.queue;
      if (current && root.running !== undefined) current.failure = { error, module: root.running };
      root.running = undefined;
      // Checked only now, because Redux has just checked it. Our message has the likely mend.
      expectAction(raw);
      throw error;
    }
    // While DevTools locks changes it reduces nothing, and epics shouldn't hear of it.
    const locked = history && base.getState() === before;
    publish(locked ? undefined : action, hop ?? node.queue.current, !inner);
  }

  function tap(createStore: CreateStore): CreateStore {
    return (...parameters) => {
      const base = createStore(...parameters);
      return {
        ...base,
        subscribe: (listener: () => void) => listen(node, listener),
        dispatch(raw) {
          const { queue } = node;
          queue.holds++;
          try {
            if (early) early.push(base.dispatch(raw));
            else reduce(base, raw);
          } finally {
            queue.release();
          }
          return raw;
        },
      };
    };
  }

  const enhanced: Store<State, Action> = legacy_createStore(
    (state: State = {}, action: Action) =>
      root.reduce(history?.get(action) ?? table, state, action),
    preloadedState,
    // The tap stands where an enhancer would, though it adds nothing to the store's type.
    compose(...enhancers, tap) as StoreEnhancer,
  );
  if ('liftedStore' in enhanced) history = new WeakMap();
  const earlyActions = early.flatMap((raw) => (history ? performedAction(raw) : raw) ?? []);
  early = undefined;
  node.state = published = getState();
  checks?.afterReduce({}, published, undefined, table);

  function publishUnreduced(action: Action): Action {
    node.queue.atomically(() => {
      const hop = node.claim(action);
      if (hop) publish(action, hop);
    });
    return action;
  }

  return {
    enhanced,
    getState,
    preview,
    // What isn't an action may still mean something to an enhancer. The tap refuses the rest.
    receive: (action) =>
      action && isEffect(action as Action)
        ? publishUnreduced(action as Action)
        : enhanced.dispatch(action as Action),
    load(next, added, dropped) {
      const previous = table;
      table = next;
      try {
        if (added.length || dropped.length) enhanced.dispatch(loadAction(added, dropped));
      } catch (error) {
        table = previous;
        throw error;
      }
    },
    publishEarlyActions() {
      for (const action of earlyActions.splice(0)) publishUnreduced(action);
    },
  };
}

function loadAction(added: readonly string[], dropped: readonly string[]): LoadAction {
  return { type: LOAD, added, dropped };
}
