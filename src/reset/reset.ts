import type { Action } from 'redux';
import { Subscription } from 'rxjs';
import { nextInSequence } from '../base/sequence.js';
import type { Hop } from '../kernel/hop.js';
import type { Kernel } from '../kernel/kernel.js';
import { key } from '../kernel/key.js';
import type { ModuleLoader } from '../loader/module-loader.js';
import type { Module } from '../module/module-types.js';
import { onlyAnswers } from '../request/is-request.js';
import { registryOf } from '../request/request-registry.js';
import { ResetLoop } from './reset-loop.js';

export const RESET = key<Reset>('reset');

/** Starts a runtime afresh, but for its `keepOnReset` modules. */
export class Reset {
  /** The names of the modules that have `keepOnReset`, loaded or released. */
  readonly kept = new Set<string>();
  /** The last reset's number from `nextInSequence`, or 0. */
  at = 0;
  readonly #kernel: Kernel;
  readonly #loader: ModuleLoader;
  readonly #loop: ResetLoop;
  readonly #types = new Set<string>();
  /** Output of the stopped epics that was in the middleware at the time. */
  readonly #stale = new WeakSet<Hop>();
  #resetting = false;
  #delivering = false;

  constructor(kernel: Kernel, loader: ModuleLoader) {
    this.#kernel = kernel;
    this.#loader = loader;
    this.#loop = new ResetLoop(kernel, () => loader.startEpics(() => true));
    loader.onLoad.add(({ name, keepOnReset }) => this.kept[keepOnReset ? 'add' : 'delete'](name));
  }

  /** From now on, resets just before each action of this type is reduced. */
  on(type: string): void {
    // First, so that a request is decided on by the new epics.
    if (!this.#types.size) this.#kernel.beforeReduce.add(this.#beforeReduce, true);
    this.#types.add(type);
  }

  /** Whether observers are being given the state that a reset has made. */
  get delivering(): boolean {
    return this.#delivering;
  }

  readonly #beforeReduce = (action: Action, hop: Hop, passing: Hop | undefined): boolean => {
    if (passing && this.#stale.has(passing)) return false;
    if (this.#resetting) return true;
    if (!this.#types.has(action.type)) {
      this.#loop.noteAction(hop);
      return true;
    }
    const loader = this.#loader;
    this.#loop.noteReset(hop, this.kept);
    this.#resetting = true;
    this.at = nextInSequence();
    const refusal = new Subscription();
    try {
      // It may be a request's own ending, which the reset must not take back.
      hop.tracker?.reduced?.();
      // The last user's state with requests aborted is partly reset, and could prompt new ones.
      loader.store.withStateHidden(() => {
        const stop = (): void => loader.stopEpics('reset', (each) => !each.keepOnReset);
        registryOf(this.#kernel).refuseStopped(stop, refusal, 'was aborted by a reset');
      });
      this.#dropOldOutput(hop);
      if (!this.#kernel.disposed) this.#resetSlices();
    } finally {
      this.#resetting = false;
      // At once, unless some epics are held back.
      this.#loop.wait.add(refusal);
      this.#startEpics(action, hop);
    }
    return true;
  };

  #dropOldOutput(except: Hop): void {
    const kernel = this.#kernel;
    const isOld = ({ destination, emitter }: Hop): boolean =>
      destination === kernel && emitter?.epic !== undefined && !this.kept.has(emitter.module ?? '');
    kernel.queue.dropOutputs(isOld);
    for (let hop = kernel.queue.current; hop; hop = hop.parent) {
      // A request takes its own actions back, and any that it leaves is its one ending.
      if (hop !== except && !hop.tracker && isOld(hop)) this.#stale.add(hop);
    }
  }

  #resetSlices(): void {
    const { queue } = this.#kernel;
    const { store } = this.#loader;
    const added = [...store.reducers.table.byName.keys()].filter((name) => !this.kept.has(name));
    queue.deliver(() => (this.#delivering = true));
    try {
      store.load({ added, kept: [...this.kept] });
    } finally {
      queue.deliver(() => (this.#delivering = false));
    }
  }

  /**
   * A kept slice may let go of the last user on this very action, as a session does of its token.
   * The epics then mustn't start on the state from before it, but do have to hear it.
   */
  #startEpics({ type }: Action, hop: Hop): void {
    const loader = this.#loader;
    const { afterReduce, queue } = this.#kernel;
    const { byName } = loader.store.reducers.table;
    const keptChanges = [...this.kept].some(
      (name) => byName.has(name) && (byName.get(name)?.types?.includes(type) ?? true),
    );
    const isDue = (module: Module): boolean => !this.#loop.holdsBack(module);
    loader.startEpics(keptChanges ? onlyAnswers : isDue);
    if (!keptChanges) return;

    const hearing = { begun: false };
    const start = (): void => {
      stopWatching();
      loader.startEpics(isDue, hearing);
    };
    const stopWatching = afterReduce.add(
      (update) => update.action && update.hop === hop && start(),
    );
    queue.deliver(() => {
      hearing.begun = true;
      // In case the action never was reduced.
      start();
    });
  }
}
