import type { Module, Runtime } from '../../index.js';
import { processWide } from '../../base/process-wide.js';
import { afterCommit } from '../commit-timing.js';
import { actionRecorder } from './catch-up.js';

/**
 * Why a component holds a module. `arriving`: the commit has yet to run the component's layout
 * effect. `shown`: the layout effect is active. `mounted`: the component's ordinary effect is
 * active, or a request that the component sent is in flight.
 */
export type HoldReason = 'arriving' | 'shown' | 'mounted';

/** What components hold under one name in one runtime. */
interface Held {
  module: Module;
  holds: number;
  /**
   * How many holds are layout effects'. In a commit, React ends all old layout effects before it
   * starts new ones.
   */
  shown: number;
}

/**
 * What is held in each runtime. The key is the runtime's `add`, which a copy of the runtime shares.
 */
const heldIn = /* @__PURE__ */ processWide('held', new WeakMap<object, Map<string, Held>>());

/** Whether some component keeps this very module loaded. */
export function isHeld({ add }: Runtime, module: Module): boolean {
  return heldIn.get(add)?.get(module.name)?.module === module;
}

/** Loads a module for an effect of a component, and returns that effect's clean-up. */
export function holdModule(runtime: Runtime, module: Module, reason: HoldReason): () => void {
  const { add, replace } = runtime;
  const byName = heldIn.get(add) ?? new Map<string, Held>();
  heldIn.set(add, byName);
  const old = byName.get(module.name);
  // A new version, from Fast Refresh or a factory, takes over once no component shows the old one.
  if (reason !== 'mounted' && old && old.module !== module && !old.shown) {
    replace(module);
    old.module = module;
  }
  const { release } = add(module);
  // Looked up again, because a start-up action may have made other components take their holds.
  const held = byName.get(module.name) ?? { module, holds: 0, shown: 0 };
  byName.set(module.name, held);
  held.holds++;
  if (reason === 'shown') held.shown++;

  return () => {
    if (reason === 'shown') held.shown--;
    // A moment later, so that StrictMode's second mount finds the epics still running.
    afterCommit(() => {
      // A module with `onRelease: 'stay'` keeps running, so it is remembered for a new version to
      // replace.
      if (!--held.holds && held.module.onRelease !== 'stay') byName.delete(module.name);
      release();
      // The module has had the recorded actions, and mustn't get them again if it is reloaded at
      // once.
      actionRecorder(runtime).items = [];
    });
  };
}
