import type { Action } from 'redux';
import type { StateObservable } from 'redux-observable';
import type { Observable, Observer } from 'rxjs';
import type { Emitter } from '../kernel/hop.js';
import type { Kernel } from '../kernel/kernel.js';
import { key, valueAt } from '../kernel/key.js';
import type { Router } from '../kernel/router.js';
import type { State } from '../kernel/state.js';

/** Where an `action$` or a `state$` keeps its host. */
export const HOST = key<EpicHost>('host');

/**
 * The router of the actions that epics hear. It exists only with `epicPosition`, where those
 * actions may differ from the reduced ones.
 */
export const HEARD = key<Router<Action>>('heard');

/** Makes the advisor for one run of an epic. Only a store that gives advice has it. */
export const ADVISOR = /* @__PURE__ */ key<(epic: Emitter) => Advisor>('advisor');

/** Observes what leaves one operator of a pipe. `below` gives the probe for the next operator. */
export interface Probe extends Partial<Observer<unknown>> {
  below(): Probe | undefined;
}

/** Looks for likely mistakes in an epic, and in how the parts of a combined epic are subscribed. */
export interface Advisor extends Probe {
  onComplete(): void;
  onPart(subscriber: object): void;
}

/** Why the runtime ended one run of an epic. */
export type RunEnd = 'failure' | 'release' | 'reset';

/**
 * Epics may start while older updates are still to be delivered, and the states in those updates
 * lack the new modules' slices. Until those updates are delivered, the epics skip all updates and
 * see the state in `snapshot`.
 */
export interface Startup {
  snapshot: { readonly state: State } | undefined;
  /**
   * Once `begun` is true the epics hear actions, though they still see the snapshot as the state.
   */
  readonly hearing?: { readonly begun: boolean } | undefined;
}

/** One epic, with its dependencies given, and where its output goes. */
export interface EpicPlan {
  readonly kernel: Kernel;
  readonly name: Emitter;
  readonly epic: (action$: Observable<Action>, state$: StateObservable<unknown>) => unknown;
  readonly restart: boolean;
  readonly startup: Startup;
  /** Takes an output of the epic `from`. Says whether the loop guard let it through. */
  readonly emit: (output: unknown, from: Emitter) => boolean;
  readonly complete?: () => void;
}

/** The runtime behind an `action$`. On a stream that has no host, operators work as plain RxJS. */
export interface EpicHost {
  readonly kernel: Kernel;
  /** The epic that the stream was given to. A runtime's own `action$` has none. */
  readonly emitter?: Emitter;
  readonly ended?: RunEnd | undefined;
  /** The actions of these types, as epics hear them. With `reduced`, as the reducers had them. */
  route(types: readonly string[], reduced?: boolean): Observable<Action>;
  /** Has `teardown` called when the stream's run ends. Returns the undo. */
  onEnd(teardown: () => void): () => void;
}

/** The host of a stream that came straight from a runtime. */
export function hostOf(stream: object): EpicHost | undefined {
  return valueAt(stream, HOST);
}
