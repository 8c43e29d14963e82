import type { RunHelpers } from 'rxjs/testing';
import type { MarbleHelpers } from './marble-types.js';
import { parseMarble } from './parse-marble.js';
import { TestFailure } from './test-failure.js';

/**
 * The dependencies of a marble test. A mistake in a `cold` or `hot` marble is added to `mistakes`
 * as well as thrown, since the epic that called the dependency may catch it.
 */
export function testDependencies(
  given: unknown,
  rxjs: RunHelpers,
  run: { readonly mistakes: unknown[]; readonly begun: boolean },
): unknown {
  if (typeof given !== 'function') return given ?? {};

  const checked =
    (name: 'cold' | 'hot'): MarbleHelpers['cold'] =>
    (diagram, values, error) => {
      try {
        if (name === 'hot' && run.begun) {
          throw new TestFailure(
            'A hot() that is made after the test has begun never plays. Make it beforehand, or use cold().',
          );
        }
        parseMarble([diagram, values], `${name}()`);
        return rxjs[name](diagram, values, error);
      } catch (mistake) {
        run.mistakes.push(mistake);
        throw mistake;
      }
    };
  return (given as (helpers: MarbleHelpers) => unknown)({
    cold: checked('cold'),
    hot: checked('hot'),
    expectSubscriptions: rxjs.expectSubscriptions,
  });
}
