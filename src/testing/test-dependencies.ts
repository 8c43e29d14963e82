import type { RunHelpers } from 'rxjs/testing';
import type { MarbleHelpers } from './marbles/marble-types.js';
import { parseMarble, type MarbleEvent } from './marbles/parse-marble.js';
import { TestFailure } from './test-failure.js';
import type { VirtualTime } from './time/virtual-time.js';

/** The dependencies of a marble test, made with the helpers if the test gave a function. */
export function testDependencies(given: unknown, rxjs: RunHelpers, time: VirtualTime): unknown {
  if (typeof given !== 'function') return given ?? {};

  /** A mistake in a marble is noted as well as thrown, since the epic that called may catch it. */
  function checked<Result>(make: () => Result): Result {
    try {
      return make();
    } catch (mistake) {
      time.noteMistake(mistake);
      throw mistake;
    }
  }

  const stream =
    (name: 'cold' | 'hot'): MarbleHelpers['cold'] =>
    (diagram, values, error) =>
      checked(() => {
        if (name === 'hot' && time.begun) {
          throw new TestFailure(
            'A hot() that is made after the test has begun never plays. Make it beforehand, or use cold().',
          );
        }
        parseMarble([diagram, values], `${name}()`);
        return rxjs[name](diagram, values, error);
      });

  const promise: MarbleHelpers['promise'] = (diagram, values, error) => {
    const ending = checked(() =>
      endingOf(diagram, parseMarble([diagram, values, error], 'promise()')),
    );
    const promised = new Promise<never>((resolve, reject) => {
      if (!ending) return;
      const settle = ending.kind === 'error' ? reject : resolve;
      time.schedule(() => settle(ending.value as never), ending.frame);
    });
    // One that is made beforehand may reject before the epic has asked for it.
    promised.catch(() => undefined);
    return promised;
  };

  return (given as (helpers: MarbleHelpers) => unknown)({
    cold: stream('cold'),
    hot: stream('hot'),
    promise,
    expectSubscriptions: rxjs.expectSubscriptions,
  });
}

/** The event that settles a Promise. A `|` may follow its value, as it would in `cold`. */
function endingOf(diagram: string, [first, ...rest]: MarbleEvent[]): MarbleEvent | undefined {
  if (!diagram.includes('^') && rest.every(({ kind }) => kind === 'complete')) return first;
  throw new TestFailure(
    `A Promise starts when it is made and settles once, so promise('${diagram}') can't be played. Write one letter, | or #, or use cold().`,
  );
}
