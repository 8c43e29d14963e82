// React runs a child's layout effect before its parent's, so the child may dispatch before the
// parent has loaded its module. Insertion effects come before both, but they can't load a module:
// React forbids updates in them, and runs them in hidden trees too. So an insertion effect only
// announces a task. If an action comes before the next microtask, middleware runs the task before
// the action reaches the reducers.
import type { Runtime } from '../../index.js';
import { processWide } from '../../base/process-wide.js';
import { afterCommit } from '../commit-timing.js';
import { addMiddleware } from './runtime-access.js';

/**
 * The announced tasks of each runtime. The key is the runtime's `add`, which a copy of the runtime
 * shares.
 */
const announcedIn = /* @__PURE__ */ processWide(
  'announced',
  new WeakMap<object, Set<() => void>>(),
);

/** Has `task` run before any action that is dispatched in the rest of this commit. */
export function announce(runtime: Runtime, task: () => void): void {
  (announcedIn.get(runtime.add) ?? awaitFirstAction(runtime)).add(task);
}

/**
 * Takes a task back, because its component is about to do the work. Returns whether the task was
 * waiting.
 */
export function withdraw(runtime: Runtime, task: () => void): boolean | undefined {
  return announcedIn.get(runtime.add)?.delete(task);
}

function awaitFirstAction(runtime: Runtime): Set<() => void> {
  const tasks = new Set<() => void>();
  announcedIn.set(runtime.add, tasks);
  afterCommit(() => announcedIn.delete(runtime.add));
  attempt(() =>
    afterCommit(
      addMiddleware(runtime, () => (next) => (...given) => {
        for (const task of tasks) {
          tasks.delete(task);
          attempt(task);
        }
        return next(...given);
      }),
    ),
  );
  return tasks;
}

function attempt(task: () => void): void {
  try {
    task();
  } catch {
    // The component's own effect fails in the same way, and throws to the right error boundary.
  }
}
