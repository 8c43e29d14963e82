import { mistake } from '../base/mistake.js';
import { isPlain } from '../base/value-kind.js';

/**
 * Wraps `describe` in a function that also has `withTypes` and `withDefaults`. At run time
 * `withTypes` returns the same function.
 */
export function definer(describe: (definition: never) => object, defaults?: object): unknown {
  const define = (definition: unknown): object =>
    describe(
      (defaults && isPlain(definition) ? { ...defaults, ...definition } : definition) as never,
    );

  function withDefaults(more: unknown): unknown {
    if (!isPlain(more) || 'name' in more || 'work' in more) {
      throw mistake('options other than name and work in withDefaults', more);
    }
    // A trial definition makes a wrong option throw here, where it was written, and not at its
    // first use.
    define({ ...more, name: 'withDefaults', work: () => undefined });
    return definer(describe, { ...defaults, ...more });
  }

  return Object.assign(define, { withTypes: () => define, withDefaults });
}
