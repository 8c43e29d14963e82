import type { Action } from 'redux';
import type { StateObservable } from 'redux-observable';
import type { WorkContext } from './async-epic-types.js';

/**
 * The context of one try. Node makes a controller's signal when it is first read, which took a
 * quarter of a request's time, so `signal` is a getter. It is an own property, so that spreading
 * copies it, and all contexts share the one function, so that they keep one shape.
 */
export class LazyWorkContext implements WorkContext {
  declare readonly signal: AbortSignal;
  readonly #controller: AbortController;

  constructor(
    controller: AbortController,
    readonly state$: StateObservable<unknown>,
    readonly dependencies: unknown,
    readonly action: Action,
  ) {
    this.#controller = controller;
    Object.defineProperty(this, 'signal', { enumerable: true, get: this.#signal });
  }

  #signal(): AbortSignal {
    return this.#controller.signal;
  }
}
