import { Subscription } from 'rxjs';
import { callerIn, errorWithLongStack } from './call-site.js';
import { nodeModule } from './node-module.js';
import { replaceProperty } from './replace-property.js';

interface V8 {
  readonly promiseHooks: {
    onInit(hook: (promise: unknown, continued: unknown) => void): () => void;
  };
}

/** Vitest's mocks follow each Promise that they return, to keep its result. */
const A_SPY = /[\\/](@vitest[\\/]spy|tinyspy)[\\/]/;

/**
 * Runs a synchronous function, and tells `onWait` where it first waits for a Promise's value. A
 * Promise that is left alone, or only given a `catch`, is a side effect and doesn't count.
 */
export function watchPromises(run: () => void, onWait: (site: Error) => void): void {
  const undo = new Subscription();
  let state: 'watching' | 'in then' | 'found' = 'watching';

  function note(): void {
    if (state !== 'watching') return;
    const site = errorWithLongStack(
      'The wait for a Promise began here. expectEpicAsync and expectRuntimeAsync can wait with it.',
    );
    if (A_SPY.test(callerIn(site))) return;
    state = 'found';
    onWait(site);
  }

  const original = Reflect.get(Promise.prototype, 'then') as (...handlers: unknown[]) => unknown;
  function then(this: unknown, ...handlers: unknown[]): unknown {
    if (handlers[0]) note();
    const before = state;
    state = 'in then';
    try {
      return original.apply(this, handlers);
    } finally {
      state = before;
    }
  }
  undo.add(replaceProperty(Promise.prototype, 'then', then));
  // An `await` calls no `then`, and under Jest, Node's own Promises have another prototype.
  undo.add(onContinuation(note));

  try {
    run();
  } finally {
    undo.unsubscribe();
  }
}

/** Calls back whenever a Promise is continued, where the engine can tell. Returns the undo. */
function onContinuation(callback: () => void): (() => void) | undefined {
  try {
    return (nodeModule('v8') as V8 | undefined)?.promiseHooks.onInit((_, continued) => {
      if (continued) callback();
    });
  } catch {
    // Bun has the function, and throws from it.
    return undefined;
  }
}
