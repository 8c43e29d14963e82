import type { Module, Runtime } from '../../index.js';
import { processWide } from '../../base/process-wide.js';
import { afterCommit } from '../commit-timing.js';
import { actionRecorder } from './catch-up.js';

/**
 * Why a component holds a module. It is `arriving` in a commit that has yet to run its layout
 * effect, `shown` while that effect lasts, and `mounted` while its ordinary effect, or a request that
 * it sent, does.
 */
export type HoldReason = 'arriving' | 'shown' | 'mounted';

/** What components hold under one name in one runtime. */
interface Held {
  module: Module;
  holds: number;
  /** The holds of layout effects. React ends all the old ones of a commit before it starts new ones. */
  shown: number;
}

/** By a runtime's `add`, which stands for the runtime. */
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
      // One that stays is still running, so a new version of it has to take over.
      if (!--held.holds && held.module.onRelease !== 'stay') byName.delete(module.name);
      release();
      // The module has had these actions, and mustn't get them again if it is loaded at once.
      actionRecorder(runtime).items = [];
    });
  };
}
