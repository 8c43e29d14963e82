import { mistake } from '../../../base/mistake.js';
import { KERNEL, valueAt } from '../../../inner.js';
import { TestFailure } from '../../test-failure.js';
import { afterRealTime } from '../../time/real-timers.js';
import type { SweptStore } from '../sweep-types.js';

/** A factory gets so long in virtual time, for its calls, and again in real time, for its imports. */
export const PATIENCE = 60_000;
const REAL_STEP = 10;
const METHODS = ['dispatch', 'getState', 'subscribe', 'replaceReducer'] as const;
/** Each store's `getState`, which a copy of the store has too. */
const used = /* @__PURE__ */ new WeakSet();

/** The virtual time of a run. */
interface Clock {
  /** Waits until every Promise that can settle has done so. */
  settle(): Promise<void>;
  /** Runs the next piece of scheduled work, and says whether there was one. */
  step(): Promise<boolean>;
}

/** Calls the app's factory, and waits for a store that no run has had. */
export async function makeStore(
  factory: () => SweptStore | PromiseLike<SweptStore>,
  clock: Clock,
): Promise<SweptStore> {
  const made = Promise.resolve(factory());
  const making = { isOver: false };
  const noteOver = (): void => void (making.isOver = true);
  const over = made.then(noteOver, noteOver);
  await clock.settle();

  // The factory may await a faked call, a timer or an import, in any order.
  for (let waited = 0; !making.isOver;) {
    if (await clock.step()) continue;
    if ((waited += REAL_STEP) > PATIENCE)
      throw new TestFailure("The Promise that `store` returned didn't settle within a minute.");
    await new Promise<void>((resolve) => {
      const cancel = afterRealTime(REAL_STEP, resolve);
      void over.then(cancel).then(resolve);
    });
  }
  return expectFreshStore(await made);
}

function expectFreshStore(store: unknown): SweptStore {
  const fields = Object(store) as Record<string, unknown>;
  if (valueAt(fields, KERNEL)) {
    throw new TestFailure(
      '`store` returned a runtime, which keeps its errors from the sweep. Leave `store` out, and pass the options of createRuntime: `modules`, `reducer`, `epic` and `dependencies`.',
    );
  }
  if (METHODS.some((name) => typeof fields[name] !== 'function'))
    throw mistake('`store` to return a Redux store', store);
  if (used.has(fields.getState as object)) {
    throw new TestFailure(
      '`store` returned the same store twice, and each run needs a new one. Call a factory in it, or reset the modules and import the store again.',
    );
  }
  used.add(fields.getState as object);
  return store as SweptStore;
}
