import type { Action } from 'redux';
import { Subscription } from 'rxjs';
import type { Condition } from '../epic/epic-host.js';
import { Router } from '../epic/router.js';
import { deliverUpdate, type Update } from './deliver-update.js';
import { DeliveryQueue } from './delivery-queue.js';
import { printThrown, type ErrorReport } from './error-report.js';
import { expectAction } from './expect-action.js';
import { createHop, type Hop } from './hop.js';
import { admit, type Limits } from './loop-guard.js';
import type { Handler } from './middleware-chain.js';
import { actionField, reportDispatch, reportFailure } from './report-failure.js';
import type { State } from './state.js';
import type { TraceEntry } from './trace-entry.js';

/** The key under which a runtime or a composite keeps its node. Both builds know it. */
export const NODE = Symbol.for('epic-runtime.node');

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
    reportFailure(this, { error, phase: 'subscriber', ...actionField(this.queue.current) });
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
    readonly onError?: (report: ErrorReport) => void,
    { depth = 10_000, queued = 1_000_000 }: Limits = {},
  ) {
    this.limits = { depth, queued };
  }

  /** The one dispatch: for callers, middleware and, through `dispatchOutput`, epics. */
  readonly dispatch: Handler = (action) => {
    this.expectAlive();
    // A thunk holds nothing back, so each of its dispatches is followed by the epics' answers.
    if (typeof action === 'function') return this.enter(action);
    const hop = this.hopFor(action);
    return admit(this, hop) ? this.pass(hop) : action;
  };

  hopFor(action: unknown): Hop {
    return createHop(action, this, this.queue.current);
  }

  /** Dispatches what an epic emitted. Nobody is there to catch, so failures are reported. */
  dispatchOutput(hop: Hop): void {
    try {
      if (!this.lifetime.closed) this.pass(hop);
    } catch (error) {
      reportDispatch(this, error, hop);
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
   * The hop of an action that has come through the middleware: the passing one, if it has that
   * type. Any other was renamed, added, delayed or dispatched by an enhancer, and gets a new hop.
   */
  claim(action: Action): Hop | undefined {
    const { current, onClaim } = this.queue;
    const passing = current?.passing === this ? current : undefined;
    let hop = passing;
    if (hop && (hop.action as Action).type === action.type) {
      hop.passing = undefined;
    } else {
      hop = createHop(action, this, passing ? passing.parent : current, passing?.emitter);
      if (!admit(this, hop)) return undefined;
    }
    onClaim?.(this, hop, action);
    return hop;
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
    this.queue.deliveries.push(() => deliverUpdate(this, update));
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
