import { Observable, retry, Subscription, type Observer } from 'rxjs';
import { after } from '../../base/delay.js';
import { isSubscribable, toObservable } from '../../epic/to-observable.js';
import { namedError } from '../../base/mistake.js';
import { isPromiseLike } from '../../base/value-kind.js';
import type { RequestAction } from '../async-actions.js';
import { triesAborted } from '../gate/abort-reasons.js';
import type { RequestSpec } from '../request-spec.js';
import { TryContext, type WorkSupport } from './work-context.js';

/** Where the outcome of a request's work goes. */
export interface AttemptsOwner extends WorkSupport {
  readonly action: RequestAction;
  succeed(result: unknown): void;
  fail(error: unknown): void;
  /** Takes what a teardown threw. */
  report(error: unknown): void;
  promised(): void;
}

/**
 * Tries one request's work until it has a result or no retry is left. The signal doesn't abort
 * after a result, which may be a response that is still streaming.
 */
export class Attempts {
  readonly #spec: RequestSpec;
  readonly #owner: AttemptsOwner;
  #stopped = false;
  /** The try in flight. */
  #controller: AbortController | undefined;
  #waitingOn: Subscription | undefined;
  #retries: Subscription | undefined;
  /** The last try's latest value, or its error. */
  #last: { readonly value: unknown } | { readonly error: unknown } | undefined;

  constructor(spec: RequestSpec, owner: AttemptsOwner) {
    this.#spec = spec;
    this.#owner = owner;
  }

  start(): void {
    const outcome: Observer<unknown> = {
      next: () => undefined,
      error: (error: unknown) => this.#conclude({ error }),
      // RxJS also completes when `retry.delay` completes. The request then fails with the last
      // error.
      complete: () => this.#conclude(this.#last),
    };
    const config = this.#spec.retry;
    if (!config) {
      this.#try(outcome);
      return;
    }
    const tries = new Observable((observer) => this.#try(observer)).pipe(retry(config));
    this.#retries = tries.subscribe(outcome);
    if (this.#stopped) this.#unsubscribe(this.#retries);
  }

  stop(reason: Error): void {
    this.#stopped = true;
    this.#endTry(reason);
    this.#unsubscribe(this.#retries);
  }

  #conclude(last: { value: unknown } | { error: unknown } | undefined): void {
    this.#unsubscribe(this.#retries);
    if (last && 'value' in last) this.#owner.succeed(last.value);
    else this.#owner.fail(last?.error);
  }

  #try(observer: Observer<unknown>): void {
    if (this.#stopped) return;
    const { type, timeout = Infinity, work } = this.#spec;
    const owner = this.#owner;
    const controller = (this.#controller = new AbortController());
    const isCurrent = (): boolean => this.#controller === controller;
    this.#last = undefined;

    const fail = (error: unknown, reason?: Error): void => {
      if (!isCurrent()) return;
      this.#last = { error };
      this.#endTry(reason);
      // A listener on the signal may have cancelled the request.
      if (!this.#stopped) observer.error(error);
    };
    const next = (value: unknown): void => {
      if (!isCurrent()) return;
      this.#last = { value };
      observer.next(value);
    };
    const complete = (): void => {
      if (!this.#last) fail(new Error(`The work for "${type}" completed with no value.`));
      if (!isCurrent()) return;
      this.#endTry();
      observer.complete();
    };
    const resolve = (value: unknown): void => {
      next(value);
      complete();
    };

    if (timeout < Infinity) {
      this.#waitingOn = after(timeout, () => {
        const error = namedError('TimeoutError', `"${type}" took more than ${timeout} ms.`);
        fail(error, error);
      });
    }
    try {
      const output = work(owner.action.payload, new TryContext(owner, controller, isCurrent));
      if (isPromiseLike(output) && !(output instanceof Observable)) {
        owner.promised();
        Promise.resolve(output).then(resolve, fail);
      } else if (!isSubscribable(output)) {
        // A plain value is the one result, even if the value is an array.
        resolve(output);
      } else if (isCurrent()) {
        new Observable((subscriber) => {
          // The subscriber is kept now, since the work may be aborted before its `subscribe`
          // returns.
          (this.#waitingOn ??= new Subscription()).add(subscriber);
          this.#guard(() => toObservable(output)?.subscribe(subscriber));
        }).subscribe({ next, error: fail, complete });
      }
    } catch (error) {
      fail(error);
    }
  }

  /** Unsubscribes first, so that work which answers the abort at once isn't heard. */
  #endTry(reason?: Error): void {
    const [controller, waitingOn] = [this.#controller, this.#waitingOn];
    this.#controller = this.#waitingOn = undefined;
    this.#unsubscribe(waitingOn);
    if (!reason) return;
    triesAborted.add(reason);
    controller?.abort(reason);
  }

  #unsubscribe(subscription: Subscription | undefined): void {
    if (subscription) this.#guard(() => subscription.unsubscribe());
  }

  #guard(run: () => void): void {
    try {
      run();
    } catch (error) {
      this.#owner.report(error);
    }
  }
}
