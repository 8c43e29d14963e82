import { asyncScheduler, Observable, Subscription, type RetryConfig } from 'rxjs';
import { mistake, namedError } from '../mistake.js';
import { feed, isPromiseLike, isSubscribable } from './feed.js';

/** One request's work, and where its outcome goes. */
export interface Attempt {
  /** The request's type, for messages. */
  readonly type: string;
  readonly timeout: number | undefined;
  readonly retry: number | RetryConfig | undefined;
  readonly run: (controller: AbortController) => unknown;
  readonly promised: () => void;
  readonly succeed: (result: unknown) => void;
  readonly fail: (error: unknown) => void;
}

/**
 * Tries the work until it has a result or no retry is left. `stop` aborts the try in flight. The
 * signal doesn't abort after a result, which may be a response that is still streaming.
 */
export function attemptWork(attempt: Attempt): { start(): void; stop(reason: Error): void } {
  const { type, timeout = Infinity, retry = 0 } = attempt;
  const { count = Infinity, delay } = typeof retry === 'object' ? retry : { count: retry };
  let retries = 0;
  let triesDue = 0;
  let stopped = false;
  let controller: AbortController | undefined;
  // What is being waited for: a try, or the pause before the next.
  let step = new Subscription();

  function endStep(): void {
    controller = undefined;
    step.unsubscribe();
  }

  function abort(reason: Error): void {
    const aborting = controller;
    // First, so that work which answers the abort at once isn't heard.
    try {
      endStep();
    } finally {
      aborting?.abort(reason);
    }
  }

  /** Subscribes for as long as the step lasts, also to a source that emits before it returns. */
  function watch(
    produce: () => unknown,
    next: (value: unknown) => void,
    error: (error: unknown) => void,
    complete: () => void,
  ): void {
    const current = step;
    new Observable((subscriber) => {
      current.add(subscriber);
      const source = produce();
      if (isPromiseLike(source)) attempt.promised();
      if (!feed(source, subscriber)) throw mistake('an Observable from retry.delay', source);
    }).subscribe({ next, error, complete });
  }

  /** A loop, so that tries which fail at once don't grow the stack. */
  function start(): void {
    if (triesDue++) return;
    do tryOnce();
    while (--triesDue && !stopped);
  }

  function tryOnce(): void {
    endStep();
    step = new Subscription();
    const mine = (controller = new AbortController());
    let last: [unknown] | undefined;
    if (timeout < Infinity) {
      const expire = (): void => {
        const error = namedError('TimeoutError', `"${type}" took more than ${timeout} ms.`);
        abort(error);
        retryOrFail(error);
      };
      step.add(asyncScheduler.schedule(expire, timeout));
    }
    watch(
      () => asSource(attempt.run(mine)),
      (value) => (last = [value]),
      retryOrFail,
      () => {
        endStep();
        if (last) attempt.succeed(last[0]);
        else retryOrFail(new Error(`The work for "${type}" completed with no value.`));
      },
    );
  }

  // RxJS's `retry` would do, but for the size of the `from` that it brings along.
  function retryOrFail(error: unknown): void {
    // A listener on the signal of a try that timed out may have cancelled the request.
    if (stopped) return;
    endStep();
    step = new Subscription();
    if (retries++ >= count) attempt.fail(error);
    else if (delay === undefined) start();
    else if (typeof delay === 'number') step.add(asyncScheduler.schedule(start, delay));
    else
      watch(
        () => delay(error, retries),
        start,
        attempt.fail,
        () => attempt.fail(error),
      );
  }

  return {
    start,
    stop(reason) {
      stopped = true;
      abort(reason);
    },
  };
}

/** A plain value is one result, even if it is an array. */
function asSource(output: unknown): unknown {
  return isPromiseLike(output) || isSubscribable(output) ? output : [output];
}
