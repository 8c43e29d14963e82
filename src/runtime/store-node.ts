import { isAction, type Action } from 'redux';
import { Subscription } from 'rxjs';
import { isEffect } from '../epic/effect.js';
import type { Condition } from '../epic/epic-host.js';
import { Router } from '../epic/router.js';
import { DeliveryQueue } from './delivery-queue.js';
import { printReport, printThrown, type ErrorReport } from './error-report.js';
import { expectAction } from './expect-action.js';
import { createHop, type Hop } from './hop.js';
import { admit, type Limits } from './loop-guard.js';
import type { Handler } from './middleware-chain.js';
import { changedSlices, type State } from './state.js';
import { traceEntry, type TraceEntry } from './trace-entry.js';

/** The key under which a runtime or a composite keeps its node. Both builds know it. */
export const NODE = Symbol.for('epic-runtime.node');

/** What a store has to tell its observers. */
export interface Update {
  readonly state: State;
  /** Absent when the state changed without an action: on a load, or in time travel. */
  readonly action?: Action | undefined;
  readonly hop?: Hop | undefined;
  /** The changed slices, where they are known without comparing. */
  readonly changed?: readonly string[] | undefined;
  readonly timeTravel?: boolean | undefined;
}

const NOTHING: readonly string[] = [];

/** What a runtime and a composite have in common: the way in for actions, and the ways out. */
export class StoreNode {
  /** Composites make all the stores that they join share one. */
  queue = new DeliveryQueue();
  readonly limits: Required<Limits>;
  readonly lifetime = new Subscription();
  /** The head of the middleware chain. */
  enter: Handler = (action) => action;
  /** The state that observers have been told of. The store's own may be further on. */
  state: State = {};
  timeTravelling = false;

  /** Reports what an observer threw. */
  readonly onThrow = (error: unknown): void => {
    this.report({ error, phase: 'subscriber', ...this.handling() });
  };
  readonly states = new Router<State>(this.onThrow);
  readonly listeners = new Router<undefined>(this.onThrow);
  readonly actions = new Router<Action>(this.onThrow);
  readonly traces = new Router<TraceEntry>(this.onThrow);
  readonly errors = new Router<ErrorReport>(printThrown);

  /** The conditions of the running `asyncEpic`s, by request type. */
  readonly conditions = new Map<string, Set<Condition>>();
  /** What is in flight, each as a function that describes it. */
  readonly work = new Set<() => string>();
  readonly idleWaiters = new Set<() => void>();
  /** Set by marble tests, which can't wait for a Promise. */
  onPromise: ((type: string) => void) | undefined;

  readonly members = new Set<StoreNode>();
  readonly composites = new Set<StoreNode>();
  /** Set by `composeRuntimes`, to pass each update on to the composites above. */
  relay: ((update: Update) => void) | undefined;
  /** Set on a composite, to take an update from below and add its own state. */
  echo: ((update: Omit<Update, 'state'>) => void) | undefined;

  constructor(
    private readonly onError?: (report: ErrorReport) => void,
    { depth = 10_000, queued = 1_000_000 }: Limits = {},
  ) {
    this.limits = { depth, queued };
  }

  /** The one dispatch: for callers, middleware and, through `dispatchOutput`, epics. */
  readonly dispatch: Handler = (action) => this.dispatchHop(this.hopFor(action));

  hopFor(action: unknown): Hop {
    return createHop(action, this, this.queue.current);
  }

  dispatchHop(hop: Hop): unknown {
    this.expectAlive();
    // A thunk holds nothing back, so each of its dispatches is followed by the epics' answers.
    if (typeof hop.action === 'function') return this.enter(hop.action);
    return admit(this, hop) ? this.pass(hop) : hop.action;
  }

  /** Dispatches what an epic emitted. Nobody is there to catch, so failures are reported. */
  dispatchOutput(hop: Hop): void {
    try {
      if (!this.lifetime.closed) this.pass(hop);
    } catch (error) {
      this.reportDispatch(error, hop);
    }
  }

  /** Sends a hop down the middleware. Epics' answers wait until it has come back up. */
  pass(hop: Hop): unknown {
    const { queue } = this;
    const outer = queue.current;
    // Middleware would only stumble over `undefined`, with a worse message.
    if (!hop.action) expectAction(hop.action);
    queue.current = hop;
    queue.holds++;
    hop.passing = this;
    try {
      return this.enter(hop.action);
    } finally {
      hop.passing = undefined;
      queue.current = outer;
      queue.release();
    }
  }

  /**
   * The hop of an action that has come through the middleware. One that was delayed, added or
   * dispatched by an enhancer has none yet, and meets the loop guard here.
   */
  claim(action: Action): Hop | undefined {
    const { current } = this.queue;
    if (current?.passing === this) {
      current.passing = undefined;
      return current;
    }
    const hop = this.hopFor(action);
    return admit(this, hop) ? hop : undefined;
  }

  /** Queues an update for the observers here and above. The caller holds the queue. */
  publish(update: Update): void {
    const { hop, action } = update;
    if (hop && action) {
      hop.id ||= ++this.queue.lastId;
      hop.action = action;
    }
    this.enqueue(update);
    this.relay?.(update);
  }

  enqueue(update: Update): void {
    this.queue.deliveries.push(() => this.#deliver(update));
  }

  /** For each action: `state$`, then the store's subscribers, then `trace$` and `action$`. */
  #deliver({ state, action, hop, changed, timeTravel = false }: Update): void {
    const { states, actions, traces, state: previous } = this;
    // Noted first, so that one who subscribes during this delivery is left out of it.
    const actionLimit = actions.count;
    const traceLimit = traces.count;
    const traced = traces.unrouted.size > 0;
    this.queue.current = hop;

    if (state === previous) {
      changed = NOTHING;
    } else {
      const bySlice = states.routes.size > 0;
      if (bySlice || traced) changed ??= changedSlices(previous, state);
      this.state = state;
      this.timeTravelling = timeTravel;
      states.emit(state, bySlice ? states.routedTo(changed ?? NOTHING) : undefined);
    }
    if (this.listeners.unrouted.size && !(action && isEffect(action))) {
      this.listeners.emit(undefined);
    }
    if (!action || !hop) return;

    if (traced) traces.emit(traceEntry(hop, action, changed ?? NOTHING), undefined, traceLimit);
    actions.emit(action, actions.routes.get(action.type), actionLimit);
  }

  /** The `action` field of a report on something that fails now. */
  handling(hop = this.queue.current): { action?: Action } {
    const action = hop?.action;
    return isAction(action) ? { action } : {};
  }

  /** Tells this store and each composite above it, or else the console. */
  report(report: ErrorReport): void {
    const audience = [...this.reach('composites')].filter(
      ({ onError, errors }) => onError ?? errors.unrouted.size,
    );
    if (!audience.length) printReport(report);
    for (const { onError, errors } of audience) {
      try {
        onError?.(report);
      } catch (error) {
        printReport(report);
        printThrown(error);
      }
      errors.emit(report);
    }
  }

  reportDispatch(error: unknown, { action, emitter, failure, parent }: Hop): void {
    if (!isAction(action)) {
      this.report({ error, phase: 'epic', ...emitter, ...this.handling(parent) });
    } else if (failure && failure.error === error) {
      this.report({ error, phase: 'reducer', ...emitter, module: failure.module, action });
    } else {
      this.report({ error, phase: 'middleware', ...emitter, action });
    }
  }

  /** This node and all those above or below it, once each. */
  reach(direction: 'members' | 'composites'): Set<StoreNode> {
    const found = new Set<StoreNode>([this]);
    for (const node of found) for (const next of node[direction]) found.add(next);
    return found;
  }

  expectAlive(): void {
    if (this.lifetime.closed) throw new Error('This runtime is disposed. Create a new one.');
  }

  /** Stops the epics now, and completes the streams once they have delivered what was reduced. */
  readonly dispose = (): void => {
    const { queue, states, listeners, actions, traces, errors } = this;
    queue.atomically(() => {
      this.lifetime.unsubscribe();
      queue.deliveries.push(() => {
        for (const router of [states, listeners, actions, traces, errors]) router.close();
      });
    });
  };
}
