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
 * The context of one try. In Node, making an `AbortSignal` costs more than all the rest of a
 * request, so `signal` is a getter, and so is `id`. The getters are own properties, so that
 * spreading a context copies them. All contexts share the two getter functions, so that V8 gives
 * all contexts one shape.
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
    // The function gets a name before it is assigned, because V8 allocates a function that is
    // assigned straight to a property in its old space. That costs 4.6 µs a request, against 2.8.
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
      // Aborted work may never await `result`, so the second `undo` also marks a rejection as
      // handled.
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
