// React runs a child's layout effect before its parent's, so the child may dispatch before the
// parent has loaded its module. Insertion effects come before both, but they can't load: React
// forbids updates in them, and runs them in hidden trees too. So they only announce the task, and
// the next action, if one comes before the next microtask, runs it on its way to the reducers.
import type { Runtime } from '../../index.js';
import { processWide } from '../../base/process-wide.js';
import { afterCommit } from '../commit-timing.js';
import { addMiddleware } from './runtime-access.js';

/** By a runtime's `add`, which stands for the runtime. */
const announcedIn = /* @__PURE__ */ processWide(
  'announced',
  new WeakMap<object, Set<() => void>>(),
);

/** Has `task` run before any action that is dispatched in the rest of this commit. */
export function announce(runtime: Runtime, task: () => void): void {
  (announcedIn.get(runtime.add) ?? awaitFirstAction(runtime)).add(task);
}

/** Takes a task back, because its component does it now. Says whether it was still waiting. */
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
