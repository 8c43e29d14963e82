import { loadAction } from '../action/load.js';
import type { Module } from './module-types.js';

/** The slice that a module starts with, whether it is loaded or not. */
export function initialSlice({ name, reducer }: Module): unknown {
  // `Module` hides the reducer's parameters, which are the runtime's to give.
  return reducer?.(undefined as never, loadAction({ added: [name] }) as never);
}
