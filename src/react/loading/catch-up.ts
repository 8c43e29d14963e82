// A module can't always be announced in time. An `<Activity>` reveals a memoised component without
// rendering it, so no code of the hook runs before the children's layout effects. A
// `<ViewTransition>` may hold layout effects back until the announcement has lapsed. In both cases
// the rest of the runtime has had the children's actions already, so they are replayed to the new
// module alone.
import type { Action, Middleware } from 'redux';
import type { Runtime } from '../../index.js';
import { deliveryToNewModules, LOAD, type Hop, type LoadAction } from '../../inner.js';
import { processWide } from '../../base/process-wide.js';
import { createRecorder, type Recorder } from '../recorder.js';
import { addMiddleware, internalsOf } from './runtime-access.js';

type Missed = readonly [action: Action, hop: Hop | undefined];

/**
 * The recorder of each runtime. The key is the runtime's `add`, which a copy of the runtime shares.
 */
const recorders = /* @__PURE__ */ processWide('recorders', new WeakMap<object, Recorder<Missed>>());

/** Records the actions that the modules of waiting components may have missed. */
export function actionRecorder(runtime: Runtime): Recorder<Missed> {
  const [kernel, store] = internalsOf(runtime);
  const recorder: Recorder<Missed> =
    recorders.get(runtime.add) ??
    createRecorder((record) =>
      store.steps.add(({ action }) => {
        if (action && action.type !== LOAD) record([action, kernel.queue.current]);
        // A load with `kept` is a reset, and no action from before a reset may be replayed.
        else if ((action as LoadAction | undefined)?.kept) recorder.items = [];
      }),
    );
  recorders.set(runtime.add, recorder);
  return recorder;
}

/**
 * Runs `load`, and gives the recorded actions to the middleware, reducers and epics that `load`
 * adds.
 */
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
      // An action that the new modules dispatch during the replay is new, and goes to all modules.
      if (!hop || hop !== replayed) return next(action, ...rest);
      queue.atomically(() => deliver(action as Action, hop));
      return action;
    };

  // Middleware runs in the order of loading. So a replay that enters here and stops at `endReplay`
  // passes through the new modules' middleware and no other.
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
