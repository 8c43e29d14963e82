import type { Action } from 'redux';
import type { StateObservable } from 'redux-observable';
import type { AsyncActions } from '../async-actions.js';
import type { RequestOptions, SendRequest, WorkContext } from '../async-epic-types.js';

/** What a try's context gets from its request. */
export interface WorkSupport {
  readonly state$: StateObservable<unknown>;
  readonly dependencies: unknown;
  readonly action: Action;
  progress(value: unknown): void;
  request(actions: AsyncActions, payload: unknown, options: RequestOptions): Promise<unknown>;
}

/**
 * The context of one try. An `AbortSignal` costs Node more than all the rest of a request, so
 * `signal` is a getter. It is an own property, so that spreading copies it, and all contexts share
 * the one function, so that they keep one shape.
 */
export class TryContext implements WorkContext {
  declare readonly signal: AbortSignal;
  readonly state$: StateObservable<unknown>;
  readonly dependencies: unknown;
  readonly action: Action;
  readonly progress: (value: unknown) => void;
  readonly request: SendRequest;
  readonly #controller: AbortController;

  constructor(support: WorkSupport, controller: AbortController, isCurrent: () => boolean) {
    this.state$ = support.state$;
    this.dependencies = support.dependencies;
    this.action = support.action;
    this.#controller = controller;
    this.progress = (value) => {
      if (isCurrent()) support.progress(value);
    };
    const request = (
      actions: AsyncActions,
      payload?: unknown,
      options?: RequestOptions,
    ): Promise<unknown> => {
      const own = options?.signal;
      const signal = own ? AbortSignal.any([own, controller.signal]) : controller.signal;
      const result = support.request(actions, payload, { ...options, signal });
      // Work that is aborted may never come to await it.
      result.catch(() => undefined);
      return result;
    };
    this.request = request as SendRequest;
    Object.defineProperty(this, 'signal', { enumerable: true, get: this.#signal });
  }

  #signal(): AbortSignal {
    return this.#controller.signal;
  }
}
