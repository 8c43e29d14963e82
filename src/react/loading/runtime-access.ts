import type { Middleware } from 'redux';
import type { Module, Runtime } from '../../index.js';
import {
  KERNEL,
  LOADER,
  valueAt,
  type Kernel,
  type ModuleLoader,
  type ReduxStore,
} from '../../inner.js';
import { nextInSequence } from '../../base/sequence.js';

/** A runtime's kernel, and the store under it. */
export function internalsOf(runtime: Runtime): [Kernel, ReduxStore] {
  // The casts are safe, since every runtime has a kernel and a loader.
  const kernel = valueAt(runtime, KERNEL) as Kernel;
  return [kernel, (kernel.feature(LOADER) as ModuleLoader).store];
}

/** Adds middleware after all that the runtime has now, and returns the function that removes it. */
export function addMiddleware(runtime: Runtime, middleware: Middleware): () => void {
  const module: Module = {
    name: `@@epic-runtime/react/${nextInSequence()}`,
    middleware: [middleware],
  };
  return runtime.add(module).release;
}
