import type { Runtime } from '../index.js';
import { processWide } from '../base/process-wide.js';

/**
 * Where the hooks read a runtime's state. While a page renders, `useHydrate` replaces `getState`
 * with a preview that includes the page's slices. The commit restores the runtime's own `getState`.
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
