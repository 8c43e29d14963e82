import type { Action } from 'redux';
import { isCopy } from '../action/copies.js';
import { expectAction } from '../action/expect-action.js';
import { Callbacks } from './callbacks.js';
import { actionField, type ErrorReport } from './error-report.js';
import { Hop, type Emitter } from './hop.js';
import { key, type Key } from './key.js';
import { LoopGuard, type Limits } from './loop-guard.js';
import { MiddlewareChain, resultOfDropped, type Handler } from './middleware-chain.js';
import { Observers, type Update } from './observers.js';
import { Queue } from './queue.js';
import { Reports } from './reports.js';
import type { State } from './state.js';

/** Where a runtime, a composite and the functions that their middleware gets keep the kernel. */
export const KERNEL = key<Kernel>('kernel');

/**
 * Decides whether an action that has come through the middleware is reduced. `passing`
 * is the hop whose middleware handed it on with `next`, which is `hop` itself in the usual case.
 */
export type ActionFilter = (action: Action, hop: Hop, passing: Hop | undefined) => boolean;

/** What a kernel dispatches to. */
export interface Backend {
  /** The end of the middleware chain. It calls `claim`, reduces, and calls `publish`. */
  readonly receive: Handler;
  readonly getState: () => State;
}

const NO_ARGUMENTS: readonly unknown[] = [];

/**
 * One store's order. An action goes through `dispatch`, `pass`, the middleware, `claim`, the
 * reducers and `publish`, and reaches its observers from the queue. An epic's answer comes back
 * through `send` and `dispatchOutput`.
 *
 * Features plug in through `beforeReduce`, `afterReduce`, `disposers` and `reports.relays`, and keep their
 * state under `feature`.
 */
export class Kernel {
  readonly queue = new Queue();
  readonly reports: Reports;
  readonly observers: Observers;
  readonly guard: LoopGuard;
  readonly middleware: MiddlewareChain;

  /** Asked before an action is reduced. */
  readonly beforeReduce = new Callbacks<ActionFilter>();
  /** Told of each update as it is made, before any observer. */
  readonly afterReduce = new Callbacks<(update: Update) => void>();
  /** Called once, on `dispose`. */
  readonly disposers = new Callbacks<() => void>();

  readonly #features = new Map<symbol, unknown>();
  #backend: Backend | undefined;
  #disposed = false;

  constructor(onError?: (report: ErrorReport) => void, limits: Limits = {}) {
    const { queue } = this;
    const reports = (this.reports = new Reports(queue, onError));
    this.observers = new Observers(queue, reports.onThrow);
    this.guard = new LoopGuard(queue, limits, (error, hop) =>
      reports.send({ error, phase: 'loop', ...hop.emitter, ...actionField(hop) }),
    );
    this.middleware = new MiddlewareChain(
      (emitter, action, rest) =>
        this.#disposed ? resultOfDropped(action) : this.#dispatchFrom(emitter, action, rest),
      { [KERNEL]: this },
    );
  }

  /** Puts a store under the kernel. Its state is the first that observers get. */
  connect(backend: Backend): void {
    this.#backend = backend;
    this.middleware.endIn(backend.receive);
    this.observers.tell({ state: backend.getState() });
  }

  /** The store's latest state, which observers may not have been told of yet. */
  get state(): State {
    return (this.#backend as Backend).getState();
  }

  get disposed(): boolean {
    return this.#disposed;
  }

  /** A feature's state in this store. `create` makes it on first use. */
  feature<Value>(name: Key<Value>, create: (kernel: Kernel) => Value): Value;
  feature<Value>(name: Key<Value>): Value | undefined;
  feature(name: symbol, create?: (kernel: Kernel) => unknown): unknown {
    if (create && !this.#features.has(name)) this.#features.set(name, create(this));
    return this.#features.get(name);
  }

  readonly dispatch: Handler = (action, ...rest) => this.#dispatchFrom(undefined, action, rest);

  #dispatchFrom(emitter: Emitter | undefined, action: unknown, rest: unknown[]): unknown {
    this.expectAlive();
    // A thunk holds nothing back, so each of its dispatches is followed by the epics' answers.
    if (typeof action === 'function') return this.middleware.enter(action, rest);
    const hop = this.hopFor(action, emitter);
    return this.guard.admits(hop) ? this.pass(hop, rest) : action;
  }

  /** A hop for an action that is a consequence of what is under way. */
  hopFor(action: unknown, emitter?: Emitter): Hop {
    return new Hop(action, this, this.queue.current, emitter);
  }

  /** Sends a hop down the middleware. Epics' answers wait until it has come back up. */
  pass(hop: Hop, rest = NO_ARGUMENTS): unknown {
    // Middleware would only stumble over `undefined`, with a worse message.
    if (!hop.action) expectAction(hop.action);
    return this.queue.holding(hop, this.#enter, rest);
  }

  readonly #enter = (rest: readonly unknown[]): unknown => {
    const hop = this.queue.current as Hop;
    // A composite passes its hop on to each member.
    const { passing, arrived } = hop;
    hop.passing = this;
    hop.arrived = false;
    try {
      return this.middleware.enter(hop.action, rest);
    } finally {
      hop.passing = passing;
      hop.arrived = arrived;
    }
  };

  /**
   * The hop of an action that has come through the middleware, or nothing if it must not be
   * reduced. One that was renamed, added, delayed or dispatched by an enhancer gets a new hop.
   */
  claim(action: Action): Hop | undefined {
    const { current } = this.queue;
    const passing = current?.passing === this ? current : undefined;
    const awaited = passing?.arrived ? undefined : passing;
    let hop: Hop;
    if (awaited && isCopy(action, awaited.action)) {
      hop = awaited;
      hop.arrived = true;
    } else {
      hop = awaited ? new Hop(action, this, awaited.parent, awaited.emitter) : this.hopFor(action);
      if (!this.guard.admits(hop)) return undefined;
    }
    for (const allows of this.beforeReduce.all) {
      if (!this.#wants(hop) || !allows(action, hop, passing)) return undefined;
    }
    return this.#wants(hop) ? hop : undefined;
  }

  #wants({ tracker }: Hop): boolean {
    return !this.#disposed && (!tracker || tracker.wanted());
  }

  /** Queues an update for the observers. Call it inside `queue.atomically`. */
  publish(update: Update): void {
    const { hop, action } = update;
    this.queue.deliver(this.observers.tell, update);
    if (hop && action) {
      hop.id ||= this.queue.nextId();
      hop.action = action;
      hop.tracker?.reduced?.();
    }
    for (const listener of this.afterReduce.all) listener(update);
  }

  /** Queues what an epic emitted. Says whether the loop guard let it through. */
  send(output: unknown, emitter: Emitter | undefined): boolean {
    const hop = this.hopFor(output, emitter);
    if (!this.guard.admits(hop)) return false;
    hop.tracker?.queued?.();
    this.queue.send(hop);
    return true;
  }

  /** Dispatches an output. Nobody is there to catch, so failures are reported. */
  dispatchOutput(hop: Hop): void {
    let failure: { error: unknown } | undefined;
    try {
      if (this.#wants(hop)) this.pass(hop);
    } catch (error) {
      failure = { error };
      this.reports.sendThrown(error, hop);
    }
    hop.tracker?.done?.(failure ?? this.reports.reducerFailure(hop));
  }

  expectAlive(): void {
    if (this.#disposed) throw new Error('This runtime is disposed. Create a new one.');
  }

  /** Stops the epics now, and completes the streams once they have delivered what was reduced. */
  readonly dispose = (): void => {
    if (this.#disposed) return;
    this.#disposed = true;
    const { queue, observers } = this;
    queue.atomically(() => {
      for (const disposer of this.disposers.all) observers.call(disposer);
      queue.deliver(() => {
        const { states, actions, traces } = observers;
        for (const router of [states, actions, traces, this.reports.errors]) router.close();
      });
    });
  };
}
