// A module can't always be announced in time. An `<Activity>` reveals a memoised component without
// rendering it, so no code of the hook runs before its children's layout effects. A
// `<ViewTransition>` may hold those back until the announcement has lapsed. The rest of the runtime
// has then had the children's actions, and the module gets them afterwards, alone.
import type { Action, Middleware } from 'redux';
import type { Runtime } from '../../index.js';
import { LOAD, sliceOf } from '../../inner.js';
import { isEffect } from '../../action/effect.js';
import type { LoadAction } from '../../action/load.js';
import { HEARD } from '../../epic/epic-host.js';
import type { Hop } from '../../kernel/hop.js';
import { createRecorder, type Recorder } from '../recorder.js';
import { addMiddleware, internalsOf } from './runtime-access.js';

type Missed = readonly [action: Action, hop: Hop | undefined];

/** By a runtime's `add`, which stands for the runtime. */
const recorders = new WeakMap<object, Recorder<Missed>>();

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
  const { table } = store.reducers;
  const oldReducers = new Set(table.byName.keys());
  const routers = [observers.actions, kernel.feature(HEARD)].map(
    (router) => [router, router?.count ?? 0] as const,
  );
  let enter: (action: Action) => unknown;
  let replayed: Hop | undefined;

  function reduce(action: Action): void {
    const changed = table.snapshot
      .filter(({ name, types }) => !oldReducers.has(name) && (types?.includes(action.type) ?? true))
      .map(({ name, reduce }) => [name, reduce(sliceOf(kernel.state, name), action)] as const)
      .filter(([name, slice]) => slice !== sliceOf(kernel.state, name));
    if (changed.length) store.put(Object.fromEntries(changed));
  }

  function tellEpics(action: Action): void {
    queue.delivering(replayed);
    for (const [router, firstNew] of routers) {
      const entries = [...(router?.unrouted ?? []), ...(router?.routes.get(action.type) ?? [])];
      for (const { order, sink } of entries)
        if (order >= firstNew) observers.call(() => sink.next(action));
    }
  }

  const endReplay: Middleware =
    () =>
    (next) =>
    (given, ...rest: []) => {
      if (!replayed || queue.current !== replayed) return next(given, ...rest);
      const action = given as Action;
      queue.atomically(() => {
        if (!isEffect(action)) reduce(action);
        queue.deliver(() => tellEpics(action));
      });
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
