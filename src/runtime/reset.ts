import type { Action } from 'redux';
import type { Hop } from '../kernel/hop.js';
import type { Kernel } from '../kernel/kernel.js';
import { key } from '../kernel/key.js';
import type { ModuleLoader } from './module-loader.js';

/** Whether observers are being told of the state that a reset has made. */
export const TELLING_OF_RESET = key<{ now: boolean }>('reset');

/** Resets a runtime just before an action of one of these types is reduced. */
export function resetOn(kernel: Kernel, loader: ModuleLoader, types: readonly string[]): void {
  const { queue } = kernel;
  const { store, kept } = loader;
  const { byName } = store.reducers.table;
  const telling = kernel.feature(TELLING_OF_RESET, () => ({ now: false }));
  /** Output of the stopped epics that was in the middleware at the time. */
  const stale = new WeakSet<Hop>();
  let resetting = false;

  const isStale = ({ destination, emitter }: Hop): boolean =>
    destination === kernel && emitter?.epic !== undefined && !kept.has(emitter.module ?? '');

  function dropOldOutput(except: Hop): void {
    queue.dropOutputs(isStale);
    for (let under = queue.current; under; under = under.parent) {
      // A request takes its own actions back, and any that it leaves is its one ending.
      if (under !== except && !under.tracker && isStale(under)) stale.add(under);
    }
  }

  function resetSlices(): void {
    queue.deliver(() => (telling.now = true));
    try {
      store.load({ added: [...byName.keys()].filter((name) => !kept.has(name)), kept: [...kept] });
    } finally {
      queue.deliver(() => (telling.now = false));
    }
  }

  /**
   * A kept slice may let go of the last user on this very action, as a session does of its token.
   * The epics then mustn't start on the state from before it, but do have to hear it.
   */
  function startEpics({ type }: Action, hop: Hop): void {
    const keptChanges = [...kept].some(
      (name) => byName.has(name) && (byName.get(name)?.types?.includes(type) ?? true),
    );
    loader.startStopped({ requestsOnly: keptChanges });
    if (!keptChanges) return;

    const hearing = { begun: false };
    const start = (): void => {
      stopWatching();
      loader.startStopped({ hearing });
    };
    const stopWatching = kernel.afterReduce.add(
      (update) => update.action && update.hop === hop && start(),
    );
    queue.deliver(() => {
      hearing.begun = true;
      // In case the action never was reduced.
      start();
    });
  }

  kernel.beforeReduce.add((action, hop, passing) => {
    if (passing && stale.has(passing)) return false;
    if (resetting || !types.includes(action.type)) return true;
    resetting = true;
    try {
      // It may be a request's own ending, which the reset must not take back.
      hop.tracker?.reduced?.();
      // The last user's state with requests aborted is partly reset, and could prompt new ones.
      store.withStateHidden(() => loader.stopForReset());
      dropOldOutput(hop);
      if (!kernel.disposed) resetSlices();
    } finally {
      resetting = false;
      startEpics(action, hop);
    }
    return true;
  });
}
