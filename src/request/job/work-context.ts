import type { Action } from 'redux';
import type { StateObservable } from 'redux-observable';
import { newId } from '../../base/new-id.js';
import type { AsyncActions } from '../async-actions.js';
import type { RequestOptions, SendRequest, WorkContext } from '../async-epic-types.js';
import { onAbort } from '../callers/on-abort.js';

/** What a try's context gets from its request. */
export interface WorkSupport {
  readonly state$: StateObservable<unknown>;
  readonly dependencies: unknown;
  readonly action: Action;
  id: string | undefined;
  progress(value: unknown): void;
  request(actions: AsyncActions, payload: unknown, options: RequestOptions): Promise<unknown>;
}

/**
 * The context of one try. An `AbortSignal` costs Node more than all the rest of a request, so
 * `signal` is a getter, and so is `id`. They are own properties, so that spreading copies them, and
 * all contexts share the two functions, so that they keep one shape.
 */
export class TryContext implements WorkContext {
  declare readonly signal: AbortSignal;
  declare readonly id: string;
  readonly state$: StateObservable<unknown>;
  readonly dependencies: unknown;
  readonly action: Action;
  readonly progress: (value: unknown) => void;
  readonly request: SendRequest;
  readonly #controller: AbortController;
  readonly #support: WorkSupport;

  constructor(support: WorkSupport, controller: AbortController, isCurrent: () => boolean) {
    this.state$ = support.state$;
    this.dependencies = support.dependencies;
    this.action = support.action;
    this.#controller = controller;
    this.#support = support;
    // Named first: V8 makes a function that is assigned straight to a property in its old space. In
    // a paired run, that made a request take 4.6 µs in place of 2.8.
    const progress = (value: unknown): void => {
      if (isCurrent()) support.progress(value);
    };
    this.progress = progress;
    const request = (
      actions: AsyncActions,
      payload?: unknown,
      options?: RequestOptions,
    ): Promise<unknown> => {
      // Not `AbortSignal.any`, which React Native lacks.
      const signals = options?.signal ? [options.signal, controller.signal] : [];
      const either = signals.length ? new AbortController() : controller;
      const undos = signals.map((each) => onAbort(each, () => either.abort(each.reason)));
      const result = support.request(actions, payload, { ...options, signal: either.signal });
      // This also handles a rejection, since work that is aborted may never come to await it.
      const undo = (): void => undos.forEach((each) => each());
      result.then(undo, undo);
      return result;
    };
    this.request = request as SendRequest;
    Object.defineProperty(this, 'signal', { enumerable: true, get: this.#signal });
    Object.defineProperty(this, 'id', { enumerable: true, get: this.#id });
  }

  #id(): string {
    return (this.#support.id ??= newId());
  }

  #signal(): AbortSignal {
    return this.#controller.signal;
  }
}
