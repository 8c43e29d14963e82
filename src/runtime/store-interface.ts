import { isEffect } from '../epic/effect.js';
import type { AsyncActions } from '../epic/async-actions.js';
import { expectFunction } from '../mistake.js';
import { actionStream, routerStream, stateStream } from './node-streams.js';
import { request, type RequestOptions } from './request.js';
import { select } from './select.js';
import { NODE, type StoreNode } from './store-node.js';
import { whenIdle, type IdleOptions } from './work-in-flight.js';

/** Redux's `subscribe`. Listeners are called as each action is delivered. */
export function listen(node: StoreNode, listener: () => void): () => void {
  if (process.env.NODE_ENV !== 'production') expectFunction(listener, 'the listener');
  return node.listeners.add({ next: () => listener() });
}

/** The members that runtimes and composites both have. None of them needs `this`. */
export function storeInterface(node: StoreNode, getState: () => unknown): object {
  const state$ = stateStream(node, () => node.state);
  return {
    [NODE]: node,
    // The key that Redux and RxJS agree on.
    [(Symbol.observable as symbol | undefined) ?? '@@observable']: () => state$,
    dispatch: node.dispatch,
    getState,
    replaceReducer() {
      throw new Error(
        'A runtime has no replaceReducer. Use runtime.replace(module) or add(module).',
      );
    },
    state$,
    action$: actionStream(node),
    effect$: routerStream(node.actions, isEffect),
    error$: routerStream(node.errors),
    trace$: routerStream(node.traces),
    select: (...given: unknown[]) => select(node, ...given),
    request: (actions: AsyncActions, payload?: unknown, options?: RequestOptions) =>
      request(node, actions, payload, options),
    whenIdle: (options?: IdleOptions) => whenIdle(node, options),
    dispose: node.dispose,
  };
}
