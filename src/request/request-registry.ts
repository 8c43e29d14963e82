import type { Action } from 'redux';
import type { Subscription } from 'rxjs';
import { Callbacks } from '../kernel/callbacks.js';
import type { Hop } from '../kernel/hop.js';
import { KERNEL, type Kernel } from '../kernel/kernel.js';
import { key, valueAt } from '../kernel/key.js';
import type { Update } from '../kernel/observers.js';
import { addTo, removeFrom } from '../kernel/set-table.js';
import { CALLER, REQUEST_LOG, logOf, type Decision } from './callers/caller.js';
import type { Job } from './job/job.js';
import type { RequestSpec } from './request-spec.js';

/** An epic that serves one kind of request. */
export interface RegisteredHandler {
  readonly spec: Pick<RequestSpec, 'type' | 'cancelTypes'> & Partial<Pick<RequestSpec, 'retry'>>;
  /** Decides on a request before the reducers run. A closed handler returns no decision. */
  decide(request: Action, state: unknown): Decision | undefined;
  /** The reducers have had a request, or an action of its `cancelTypes`. */
  reduced?(action: Action, decision: Decision | undefined, hop: Hop): void;
  /** Makes a job of a request that met its condition on an earlier visit. The caller starts it. */
  resume?(request: Action): Decision | undefined;
}

/** How many dispatches deep middleware may send a copy of a request. */
const DEEPEST_COPY = 8;

/** Plugs requests into one store: its handlers decide on each request, and hear when it is reduced. */
export class RequestRegistry {
  /** The handlers, by the type of their request and by each type that cancels their requests. */
  readonly handlers = new Map<string, Set<RegisteredHandler>>();
  /** Tools hear of each request as it begins, when its work returns a Promise, and as it ends. */
  readonly monitors = new Callbacks<(event: 'began' | 'promised' | 'ended', job: Job) => void>();
  /**
   * Set by an outbox. It gets each job before the work starts, and returns whether it has taken the
   * job.
   */
  gate: ((job: Job, spec: RequestSpec) => boolean) | undefined;
  readonly #kernel: Kernel;
  #onStopped: ((type: string) => void) | undefined;
  #servedElsewhere: ((type: string) => boolean) | undefined;

  constructor(kernel: Kernel) {
    this.#kernel = kernel;
    kernel.beforeReduce.add((action, hop, passing) => this.#beforeReduce(action, hop, passing));
    kernel.afterReduce.add((update) => this.#afterReduce(update));
  }

  /** Adds a handler, and returns the function that removes it. */
  register(handler: RegisteredHandler): () => void {
    const types = [handler.spec.type, ...handler.spec.cancelTypes];
    for (const type of types) addTo(this.handlers, type, handler);
    return () => {
      for (const type of types) removeFrom(this.handlers, type, handler);
    };
  }

  /**
   * Runs `stop`. Until `until` is closed, the requests of the epics that `stop` stopped are
   * dropped, unless another epic takes them. Otherwise reducers that are still loaded would wait
   * for endings that never come.
   */
  refuseStopped(stop: () => void, until: Subscription, reason?: string): void {
    const outer = this.#onStopped;
    this.#onStopped = (type) => {
      const decide = (): Decision => ({ handler: this, job: undefined, stage: 'skipped', reason });
      until.add(this.register({ spec: { type, cancelTypes: [] }, decide }));
    };
    try {
      stop();
    } finally {
      this.#onStopped = outer;
    }
  }

  /** An epic that served this type is stopping. */
  stopping(type: string): void {
    this.#onStopped?.(type);
  }

  serves(type: string): boolean {
    return [...(this.handlers.get(type) ?? [])].some(({ spec }) => spec.type === type);
  }

  /**
   * Lets requests of the types that pass `servedElsewhere` through, since another store decides on
   * them.
   */
  deferTo(servedElsewhere: (type: string) => boolean): void {
    this.#servedElsewhere = servedElsewhere;
  }

  /** A request that no handler wants must not be reduced: it would set a status that nothing clears. */
  #beforeReduce(action: Action, hop: Hop, passing: Hop | undefined): boolean {
    this.#tellCaller(action, hop, passing);
    const handlers = this.handlers.get(action.type);
    if (!handlers || this.#servedElsewhere?.(action.type)) return true;
    return askHandlers(handlers, action, hop, this.#kernel);
  }

  #tellCaller(action: Action, hop: Hop, passing: Hop | undefined): void {
    let behind: Hop | undefined = passing ?? hop;
    for (let steps = 0; behind && steps < DEEPEST_COPY; steps++, behind = behind.parent) {
      const caller = behind.note(CALLER);
      if (!caller) continue;
      caller.arrived({ store: this.#kernel, hop, action, handedOn: behind === passing });
      return;
    }
  }

  #afterReduce({ action, hop }: Update): void {
    const handlers = action && this.handlers.get(action.type);
    if (handlers && hop) tellHandlers(handlers, action, hop, hop.note(REQUEST_LOG)?.decisions);
  }
}

/**
 * The step before the reducers: each handler decides on a request, and the hop's log keeps the
 * decisions. Returns whether to reduce the action: yes if a handler accepted it, or none decided.
 */
export function askHandlers(
  handlers: Iterable<RegisteredHandler>,
  action: Action,
  hop: Hop,
  kernel: Kernel,
): boolean {
  let wanted: boolean | undefined;
  for (const handler of handlers) {
    const decision = handler.spec.type === action.type && handler.decide(action, kernel.state);
    if (!decision) continue;
    logOf(hop).decisions.push(decision);
    wanted ||= decision.stage === 'accepted';
  }
  return wanted ?? true;
}

/** The step after the reducers: each handler is told of the action, with its own decision. */
export function tellHandlers(
  handlers: Iterable<RegisteredHandler>,
  action: Action,
  hop: Hop,
  decisions: readonly Decision[] | undefined,
): void {
  for (const handler of handlers) {
    const decision = decisions?.find((each) => each.handler === handler);
    handler.reduced?.(action, decision, hop);
  }
}

export const REGISTRY = key<RequestRegistry>('registry');

export function registryOf(kernel: Kernel): RequestRegistry {
  return kernel.feature(REGISTRY, () => new RequestRegistry(kernel));
}

/** Calls `listener` with a request's type whenever its work, in this store, returns a Promise. */
export function onPromisedWork(store: object, listener: (type: string) => void): void {
  registryOf(valueAt(store, KERNEL) as Kernel).monitors.add((event, { action }) => {
    if (event === 'promised') listener(action.type);
  });
}
