import type { Action, Store } from 'redux';
import { isEffect } from '../action/effect.js';
import { Kernel, KERNEL } from '../kernel/kernel.js';
import { key, valueAt } from '../kernel/key.js';
import type { State } from '../kernel/state.js';
import { mistake } from '../base/mistake.js';
import { StoreNode } from './store-node.js';

/** A runtime, a composite or a plain Redux store. */
export type MemberStore = Pick<Store<unknown, never>, 'getState' | 'subscribe' | 'dispatch'>;

/** A composite's members, each with its key. */
export const MEMBERS = key<readonly (readonly [string, MemberStore])[]>('members');

/** Where a plain store keeps its kernel while composites hold it. */
const ADAPTER = key<Kernel>('adapter');

/** An action passes each level on the stack, which engines limit to about a megabyte. */
const MOST_LEVELS = 1000;

/** Throws unless a member is a store that can still be dispatched to, and has room above it. */
export function expectMember(store: unknown, name: string): void {
  const { dispatch, getState, subscribe } = Object(store) as Partial<MemberStore>;
  if (![dispatch, getState, subscribe].every((method) => typeof method === 'function')) {
    throw mistake(
      `the member "${name}" to be a runtime, a composite or a Redux store`,
      store,
      'A module needs a runtime first: createRuntime({ modules: [module] }).',
    );
  }
  const kernel = valueAt(store, KERNEL);
  if (kernel?.disposed) throw new Error(`The member "${name}" is disposed. Create a new one.`);
  if (kernel && (StoreNode.find(kernel)?.height ?? 0) >= MOST_LEVELS) {
    throw new RangeError(
      `Composites nest ${MOST_LEVELS} levels deep at most, and the member "${name}" has that many. Put the stores side by side in one composite.`,
    );
  }
}

/** The kernel of a member. A plain store gets one, which all the composites that hold it share. */
export function kernelOf(store: MemberStore): Kernel {
  return valueAt(store, KERNEL) ?? valueAt(store, ADAPTER) ?? adapt(store);
}

/** Frees a plain store that no composite holds any more. */
export function forget(store: MemberStore): void {
  const kernel = valueAt(store, ADAPTER);
  if (kernel && !StoreNode.of(kernel).above.size) kernel.dispose();
}

function adapt(store: MemberStore): Kernel {
  const kernel = new Kernel();
  // On the store, hidden, because a table here would be global state that the other build lacks.
  if (!Reflect.defineProperty(store, ADAPTER, { value: kernel, configurable: true })) {
    throw new TypeError('A member store is frozen. Pass a copy of it: { ...store }.');
  }
  const getState = (): State => store.getState() as State;
  let forwarding = 0;

  function receive(given: unknown, ...rest: unknown[]): unknown {
    const action = given as Action;
    const hop = kernel.claim(action);
    // A plain store would hand an effect to its reducers.
    if (!hop || isEffect(action)) return action;
    forwarding++;
    try {
      store.dispatch(action as never, ...(rest as []));
      kernel.publish({ state: getState(), action, hop });
    } finally {
      forwarding--;
    }
    return action;
  }
  kernel.connect({ receive, getState });

  // Of an action dispatched straight to the store, Redux shows only that the state may have changed.
  kernel.disposers.add(
    store.subscribe(() => {
      if (forwarding) return;
      const hop = kernel.hopFor({ type: 'a change in a plain store' });
      kernel.queue.atomically(() => {
        if (kernel.guard.admits(hop)) kernel.publish({ state: getState(), hop });
      });
    }),
  );
  kernel.disposers.add(() => Reflect.deleteProperty(store, ADAPTER));
  return kernel;
}
