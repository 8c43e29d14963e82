import type { Module } from '../index.js';
import {
  advise,
  isQueryIn,
  KERNEL,
  key,
  LOADER,
  sliceAccess,
  sliceOf,
  valueAt,
  type Kernel,
  type ModuleLoader,
} from '../inner.js';
import type { PersistenceOptions } from './persist-types.js';

interface Attachable {
  attach(runtime: object): void;
  stop(): Promise<void>;
}

/**
 * The names of the modules that were loaded with the outbox, in time to hear a resumed write end.
 */
const LOADED_IN_TIME = /* @__PURE__ */ key<Set<string>>('loadedWithOutbox');

/**
 * Adds advice to an outbox's listener. After a reload a write may end before a lazy module is loaded,
 * and that module's stored slice then shows the write as unsent for good.
 */
export function withAdviceOnLateSlices<Listener extends Attachable>(
  listener: Listener,
  options: PersistenceOptions,
): Listener {
  let stopWatching: (() => void) | undefined;
  return {
    ...listener,
    attach(runtime: object) {
      stopWatching = watchWrites(runtime, options.outbox as Module, Object.keys(options.slices));
      listener.attach(runtime);
    },
    stop() {
      stopWatching?.();
      return listener.stop();
    },
  };
}

/**
 * Gives the advice when a queued request changes a late module's stored slice. Returns the undo.
 */
function watchWrites(runtime: object, outbox: Module, stored: readonly string[]): () => void {
  const kernel = valueAt(runtime, KERNEL) as Kernel;
  const loader = kernel.feature(LOADER) as ModuleLoader;
  const loadedNames = (): Set<string> => new Set(loader.modules.map(({ name }) => name));

  const onLoad = ({ name }: Module): void => {
    // React loads modules in layout effects, and runs all those of one commit before any microtask.
    // So a microtask later, the modules of the outbox's own commit are loaded too.
    if (name === outbox.name)
      void Promise.resolve().then(() => kernel.feature(LOADED_IN_TIME, loadedNames));
  };
  loader.modules.forEach(onLoad);
  const stopHearing = loader.onLoad.add(onLoad);

  const stopWatching = sliceAccess(runtime)?.watch((change) => {
    const inTime = kernel.feature(LOADED_IN_TIME);
    if (!inTime || change.cause !== 'action') return;
    const write = outbox.requires?.find(({ name }) => change.action.type === `${name}/request`);
    if (!write) return;
    for (const name of stored) {
      const isChanged = !Object.is(sliceOf(change.previous, name), sliceOf(change.state, name));
      // A root reducer's key is no module, and a query catches up with the queue by itself.
      if (!isChanged || inTime.has(name) || !loadedNames().has(name) || isQueryIn(kernel, name))
        continue;
      advise(
        kernel,
        `The queued "${write.name}" changes the stored slice of "${name}", a module that was loaded later than the outbox. After a reload, the write may end before "${name}" is there to hear it. Load "${name}" with the outbox, as in createRuntime's modules.`,
        `late slice ${name}`,
      );
    }
  });
  return () => {
    stopHearing();
    stopWatching?.();
  };
}
