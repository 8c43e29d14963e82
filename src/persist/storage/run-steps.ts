import { isPromiseLike } from '../../inner.js';
import type { Awaitable } from '../persist-types.js';

/** An async function written as a generator, with `yield* wait(value)` for `await value`. */
export type Steps<Result = void> = Generator<PromiseLike<unknown>, Result, unknown>;

/** The value, once it is there. */
export function* wait<Value>(value: Awaitable<Value>): Steps<Value> {
  return (isPromiseLike(value) ? yield value : value) as Value;
}

/** The values, once they all are there. */
export function* waitForAll<Value>(values: readonly Awaitable<Value>[]): Steps<Value[]> {
  return (values.some(isPromiseLike) ? yield Promise.all(values) : values) as Value[];
}

/**
 * Runs steps, and waits only for those that yield a Promise. With `localStorage` everything is thus
 * written before the call returns, which a page that is closing needs.
 */
export function runSteps<Result>(steps: Steps<Result>): Result | Promise<Result> {
  function advance(step: IteratorResult<PromiseLike<unknown>, Result>): Result | Promise<Result> {
    if (step.done) return step.value;
    return Promise.resolve(step.value).then(
      (value) => advance(steps.next(value)),
      (error: unknown) => advance(steps.throw(error)),
    );
  }
  return advance(steps.next());
}
