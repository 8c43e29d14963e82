/** An async function written as a generator: each `yield` is an `await`. */
export type Steps<Result = void> = Generator<unknown, Result, unknown>;

/**
 * Runs steps, and waits only for those that yield a Promise. With `localStorage` everything is thus
 * written before the call returns, which a page that is closing needs.
 */
export function runSteps(steps: Steps): Promise<void> | undefined {
  function advance(first: IteratorResult<unknown>): Promise<void> | undefined {
    for (let step = first; !step.done; step = steps.next(step.value)) {
      if (typeof (Object(step.value) as Partial<PromiseLike<unknown>>).then === 'function') {
        return Promise.resolve(step.value).then(
          (value) => advance(steps.next(value)),
          (error: unknown) => advance(steps.throw(error)),
        );
      }
    }
    return undefined;
  }
  return advance(steps.next());
}
