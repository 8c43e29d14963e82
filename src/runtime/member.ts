import type { Action, Store } from 'redux';
import { isEffect } from '../epic/effect.js';
import { mistake } from '../mistake.js';
import { admit } from './loop-guard.js';
import type { State } from './state.js';
import { NODE, StoreNode } from './store-node.js';

/** A runtime, a composite or a plain Redux store. */
export type MemberStore = Pick<Store<unknown, never>, 'getState' | 'subscribe' | 'dispatch'>;

/** Where a plain store keeps its node while composites hold it. */
const ADAPTER = Symbol.for('epic-runtime.adapter');

type WithNode = MemberStore & { [NODE]?: StoreNode; [ADAPTER]?: StoreNode };

/** Throws unless a member is a store that can still be dispatched to. */
export function expectMember(store: unknown, key: string): void {
  const { dispatch, getState, subscribe, [NODE]: node } = Object(store) as Partial<WithNode>;
  if (![dispatch, getState, subscribe].every((method) => typeof method === 'function')) {
    throw mistake(
      `the member "${key}" to be a runtime, a composite or a Redux store`,
      store,
      'A module needs a runtime first: createRuntime({ modules: [module] }).',
    );
  }
  if (node?.lifetime.closed) throw new Error(`The member "${key}" is disposed. Create a new one.`);
}

/** The node of a member. A plain store gets one, which all the composites that hold it share. */
export function nodeOf(store: WithNode): StoreNode {
  return store[NODE] ?? store[ADAPTER] ?? adapt(store);
}

/** Frees a plain store that no composite holds any more. */
export function forget(store: WithNode): void {
  const node = store[ADAPTER];
  if (node && !node.composites.size) node.lifetime.unsubscribe();
}

function adapt(store: WithNode): StoreNode {
  const node = new StoreNode();
  const read = (): State => store.getState() as State;
  let forwarding = 0;

  node.enter = (given) => {
    const action = given as Action;
    const hop = node.claim(action);
    // A plain store would hand an effect to its reducers.
    if (isEffect(action)) return action;
    forwarding++;
    try {
      store.dispatch(action as never);
      node.publish({ state: read(), action, hop });
    } finally {
      forwarding--;
    }
    return action;
  };

  // Of an action dispatched straight to the store, Redux shows only that the state may have changed.
  node.lifetime.add(
    store.subscribe(() => {
      if (forwarding) return;
      const hop = node.hopFor({ type: 'a change in a plain store' });
      node.queue.atomically(() => {
        if (admit(node, hop)) node.publish({ state: read(), hop });
      });
    }),
  );

  // On the store, hidden, because a table here would be global state that the other build lacks.
  if (!Reflect.defineProperty(store, ADAPTER, { value: node, configurable: true })) {
    node.lifetime.unsubscribe();
    throw new TypeError('A member store is frozen. Pass a copy of it: { ...store }.');
  }
  node.lifetime.add(() => Reflect.deleteProperty(store, ADAPTER));
  return node;
}
