import type { Action } from 'redux';

export const LOAD = '@@epic-runtime/load';

/**
 * The runtime's one bookkeeping action: it changes which slices there are. Only enhancers, DevTools
 * and the `added` reducers see it.
 */
export interface LoadAction extends Action<typeof LOAD> {
  /** The reducers to call, each with its slice if the state has one. */
  readonly added: readonly string[];
  /** The slices to discard first. */
  readonly dropped: readonly string[];
  /** Slices to set as they are. */
  readonly put?: Readonly<Record<string, unknown>>;
  /** Set if `put` is the app's change: by `hydrate`, or by actions that a module has caught up on. */
  readonly by?: 'hydrate' | 'catchUp';
  /** If given, every slice but these is discarded first. */
  readonly kept?: readonly string[];
}

export function loadAction(fields?: Partial<LoadAction>): LoadAction {
  return { type: LOAD, added: [], dropped: [], ...fields };
}

/** Whether an action is the one with which Redux or DevTools starts a store. */
export function isInit({ type }: { readonly type: unknown }): boolean {
  return /^@@(redux\/)?INIT/.test(String(type));
}
