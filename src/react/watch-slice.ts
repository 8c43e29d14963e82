import type { Subscription } from 'rxjs';
import type { Module, Runtime } from '../index.js';

/** How a `Provider`, or a `connect` below it, tells the components under it of an action. */
export interface Notifier {
  addNestedSub(listener: () => void): () => void;
}

interface WatchedSlice {
  readonly listeners: Set<() => void>;
  readonly changes: Subscription;
}

/**
 * Wakes the components of the slices that changed, and no others. The runtime says which slices
 * changed, but react-redux says when to wake. So these components wake together with those that use
 * `useSelector`, even if an enhancer puts notifications off, and after any `connect` above them.
 */
class SliceWatcher {
  readonly #slices = new Map<string, WatchedSlice>();
  readonly #changed = new Set<Set<() => void>>();
  #stop: (() => void) | undefined;

  constructor(
    private readonly runtime: Runtime,
    private readonly notifier: Notifier,
  ) {}

  watch(module: Module, listener: () => void): () => void {
    const { listeners, changes } = this.#slices.get(module.name) ?? this.#follow(module);
    listeners.add(listener);
    this.#stop ??= this.notifier.addNestedSub(() => this.#wake());

    return () => {
      if (!listeners.delete(listener) || listeners.size) return;
      changes.unsubscribe();
      this.#changed.delete(listeners);
      this.#slices.delete(module.name);
      if (this.#slices.size) return;
      this.#stop?.();
      this.#stop = undefined;
    };
  }

  #follow(module: Module): WatchedSlice {
    const listeners = new Set<() => void>();
    const changes = this.runtime.select(module).subscribe(() => this.#changed.add(listeners));
    // `select` starts with the current slice, which is no change.
    this.#changed.delete(listeners);
    const slice = { listeners, changes };
    this.#slices.set(module.name, slice);
    return slice;
  }

  #wake(): void {
    for (const listeners of this.#changed) {
      this.#changed.delete(listeners);
      for (const listener of listeners) listener();
    }
  }
}

const watchers = new WeakMap<Notifier, SliceWatcher>();

/** Calls `listener` whenever the module's slice has changed. Returns the undo. */
export function watchSlice(
  runtime: Runtime,
  notifier: Notifier,
  module: Module,
  listener: () => void,
): () => void {
  const watcher = watchers.get(notifier) ?? new SliceWatcher(runtime, notifier);
  watchers.set(notifier, watcher);
  return watcher.watch(module, listener);
}
