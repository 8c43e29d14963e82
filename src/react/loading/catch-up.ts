// A module can't always be announced in time. An `<Activity>` reveals a memoised component without
// rendering it, so no code of the hook runs before its children's layout effects. A
// `<ViewTransition>` may hold those back until the announcement has lapsed. The rest of the runtime
// has then had the children's actions, and the module gets them afterwards, alone.
import type { Action, Middleware } from 'redux';
import type { Runtime } from '../../index.js';
import { deliveryToNewModules, LOAD, type Hop, type LoadAction } from '../../inner.js';
import { processWide } from '../../base/process-wide.js';
import { createRecorder, type Recorder } from '../recorder.js';
import { addMiddleware, internalsOf } from './runtime-access.js';

type Missed = readonly [action: Action, hop: Hop | undefined];

/** By a runtime's `add`, which stands for the runtime. */
const recorders = /* @__PURE__ */ processWide('recorders', new WeakMap<object, Recorder<Missed>>());

/** Records the actions that the modules of waiting components may have missed. */
export function actionRecorder(runtime: Runtime): Recorder<Missed> {
  const [kernel, store] = internalsOf(runtime);
  const recorder: Recorder<Missed> =
    recorders.get(runtime.add) ??
    createRecorder((record) =>
      store.steps.add(({ action }) => {
        if (action && action.type !== LOAD) record([action, kernel.queue.current]);
        // Nothing from before a reset may come back.
        else if ((action as LoadAction | undefined)?.kept) recorder.items = [];
      }),
    );
  recorders.set(runtime.add, recorder);
  return recorder;
}

/** Runs `load`, and gives the recorded actions to the middleware, reducers and epics that it adds. */
export function loadAndCatchUp(runtime: Runtime, load: () => void): void {
  const missed = [...actionRecorder(runtime).items];
  if (!missed.length) {
    load();
    return;
  }

  const [kernel, store] = internalsOf(runtime);
  const { queue, observers } = kernel;
  const deliver = deliveryToNewModules(kernel, store);
  let enter: (action: Action) => unknown;
  let replayed: Hop | undefined;

  const endReplay: Middleware =
    () =>
    (next) =>
    (action, ...rest: []) => {
      const hop = queue.current;
      // What the new modules dispatch meanwhile is a new action, for everyone.
      if (!hop || hop !== replayed) return next(action, ...rest);
      queue.atomically(() => deliver(action as Action, hop));
      return action;
    };

  // Middleware runs in the order of loading, so these two enclose exactly that of the new modules.
  const removers = [addMiddleware(runtime, () => (next) => (enter = next))];
  try {
    load();
    removers.push(addMiddleware(runtime, endReplay));
    for (const [action, hop] of missed) {
      replayed = hop ?? kernel.hopFor(action);
      observers.call(() => queue.holding(replayed, () => enter(action)));
    }
  } finally {
    for (const remove of removers) remove();
  }
}
