import type { Runtime } from '../index.js';
import { processWide } from '../base/process-wide.js';

/**
 * Where the hooks read a runtime's state. While a page renders, `useHydrate` points it at the state
 * that the page's slices will make. The commit points it back.
 */
export interface StateSource {
  getState: () => unknown;
}

const sources = /* @__PURE__ */ processWide('sources', new WeakMap<Runtime, StateSource>());

export function stateSource(runtime: Runtime): StateSource {
  const source = sources.get(runtime) ?? { getState: runtime.getState };
  sources.set(runtime, source);
  return source;
}
