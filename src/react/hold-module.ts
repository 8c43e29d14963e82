import type { Module, Runtime } from '../index.js';

/** What components hold under one name in one runtime. */
interface Held {
  module: Module;
  holds: number;
  /** The holds of layout effects. React ends all the old ones of a commit before it starts new ones. */
  onScreen: number;
}

/** By a runtime's `add`, which stands for the runtime. */
const heldIn = new WeakMap<object, Map<string, Held>>();

/** Loads a module for an effect of a component, and returns that effect's clean-up. */
export function holdModule(
  { add, replace }: Pick<Runtime, 'add' | 'replace'>,
  module: Module,
  onScreen: boolean,
): () => void {
  const byName = heldIn.get(add) ?? new Map<string, Held>();
  const held = byName.get(module.name) ?? { module, holds: 0, onScreen: 0 };
  // A new version, from Fast Refresh or a factory, takes over once no component shows the old one.
  if (onScreen && held.module !== module && !held.onScreen) {
    replace(module);
    held.module = module;
  }
  const { release } = add(module);
  heldIn.set(add, byName.set(module.name, held));
  held.holds++;
  if (onScreen) held.onScreen++;

  return () => {
    if (onScreen) held.onScreen--;
    // A moment later, so that StrictMode's second mount finds the epics still running.
    void Promise.resolve().then(() => {
      if (!--held.holds) byName.delete(module.name);
      release();
    });
  };
}
