import { Fifo } from './fifo.js';
import type { Hop } from './hop.js';

interface Delivery {
  readonly run: (given: never) => void;
  readonly given: unknown;
}

/** What a queue keeps. Queues that were joined share one. */
interface QueueState {
  current: Hop | undefined;
  lastId: number;
  /** While above 0, outputs wait. */
  holds: number;
  /** While above 0, deliveries wait too. */
  pauses: number;
  readonly deliveries: Fifo<Delivery>;
  readonly outputs: Fifo<Hop>;
  /** Outputs that go before the others. */
  readonly urgent: Fifo<Hop>;
  cut: ReadonlySet<string> | undefined;
  joinedTo: QueueState | undefined;
}

/**
 * Keeps the order of one store, or of several whose queues were joined.
 *
 * An action is reduced at once, but its delivery to observers waits for the deliveries before it.
 * An epic's output waits until every delivery is done and every dispatch has left the middleware.
 * Both wait in loops here, so a chain of any length uses the same stack.
 *
 * Each method that takes a function also takes an argument for it, so that the path of an action
 * needs no closures. Closures would cost a quarter of a round trip.
 */
export class Queue {
  #own: QueueState = {
    current: undefined,
    lastId: 0,
    holds: 0,
    pauses: 0,
    deliveries: new Fifo(),
    outputs: new Fifo(),
    urgent: new Fifo(),
    cut: undefined,
    joinedTo: undefined,
  };

  /** A method, since a private getter leaves optimised code in Node 20: a tenth of a round trip. */
  #state(): QueueState {
    const state = this.#own;
    return state.joinedTo === undefined ? state : (this.#own = latest(state));
  }

  /** The action that is being dispatched or delivered. */
  get current(): Hop | undefined {
    return this.#state().current;
  }

  /** How many outputs and deliveries are waiting. */
  get size(): number {
    const { outputs, urgent, deliveries } = this.#state();
    return outputs.size + urgent.size + deliveries.size;
  }

  /** The steps that the loop guard has cut. They are forgotten when the queue runs empty. */
  get cut(): ReadonlySet<string> | undefined {
    return this.#state().cut;
  }

  cutOff(steps: readonly string[]): void {
    this.#state().cut = new Set([...(this.cut ?? []), ...steps]);
  }

  nextId(): number {
    return ++this.#state().lastId;
  }

  /** Runs `pass` as the dispatch of `hop`. Observers are told meanwhile, but outputs wait. */
  holding<Result, Given>(
    hop: Hop | undefined,
    pass: (given: Given) => Result,
    given?: Given,
  ): Result {
    let state = this.#state();
    const outer = state.current;
    state.current = hop;
    state.holds++;
    try {
      return pass(given as Given);
    } finally {
      state = latest(state);
      state.current = outer;
      this.#release(state);
    }
  }

  /** Runs `change` with nothing delivered or dispatched from the queue in the middle of it. */
  atomically<Result, Given>(change: (given: Given) => Result, cause?: Hop, given?: Given): Result {
    let state = this.#state();
    const outer = state.current;
    if (cause) state.current = cause;
    state.holds++;
    state.pauses++;
    try {
      return change(given as Given);
    } finally {
      state = latest(state);
      setCurrent(state, outer);
      state.pauses--;
      this.#release(state);
    }
  }

  /** Has a delivery run after those that are waiting. Call it inside `atomically`. */
  deliver<Given>(run: (given: Given) => void, given?: Given): void {
    this.#state().deliveries.push({ run, given });
  }

  /** Inside a delivery: says which action is being delivered. */
  delivering(hop: Hop | undefined): void {
    setCurrent(this.#state(), hop);
  }

  /** Has an output dispatched after those that are waiting, or now if the queue is idle. */
  send(hop: Hop): void {
    const state = this.#state();
    (hop.tracker?.urgent ? state.urgent : state.outputs).push(hop);
    if (state.holds) return;
    state.holds++;
    this.#release(state);
  }

  dropOutputs(matches: (hop: Hop) => boolean): void {
    const { urgent, outputs } = this.#state();
    const dropped = [...urgent.extract(matches), ...outputs.extract(matches)];
    for (const { tracker } of dropped) tracker?.done?.();
  }

  /** Makes one queue of this and another, even while both are at work. */
  join(other: Queue): void {
    // Through a method, since the other may come from the package's other build.
    other.moveTo(this.#state());
  }

  moveTo(target: QueueState): void {
    const state = this.#state();
    if (state === target) return;
    state.joinedTo = target;
    target.current ??= state.current;
    target.lastId = Math.max(target.lastId, state.lastId);
    target.holds += state.holds;
    target.pauses += state.pauses;
    for (const name of ['deliveries', 'urgent', 'outputs'] as const) {
      for (let item; (item = state[name].shift());) target[name].push(item as Delivery & Hop);
    }
  }

  /** Lets go of a hold. The last to let go dispatches the waiting outputs. */
  #release(state: QueueState): void {
    try {
      if (!state.pauses && state.deliveries.size) state = this.#runDeliveries(state);
      while (state.holds === 1) {
        const hop = (state.urgent.size ? state.urgent : state.outputs).shift();
        if (!hop) {
          state.cut = undefined;
          break;
        }
        hop.destination?.dispatchOutput(hop);
        state = latest(state);
      }
    } finally {
      latest(state).holds--;
    }
  }

  #runDeliveries(state: QueueState): QueueState {
    const outer = state.current;
    state.pauses++;
    try {
      // More than this one pause means that a queue was joined in mid-delivery. It will go on.
      for (
        let next;
        state.pauses === 1 && (next = state.deliveries.shift());
        state = latest(state)
      ) {
        next.run(next.given as never);
      }
    } finally {
      state = latest(state);
      setCurrent(state, outer);
      state.pauses--;
    }
    return state;
  }
}

/** User code may join one queue to another, so this follows each call of any. */
function latest(state: QueueState): QueueState {
  while (state.joinedTo !== undefined) state = state.joinedTo;
  return state;
}

/** `current` is mostly this hop already, and storing it again would add a sixth to a round trip. */
function setCurrent(state: QueueState, hop: Hop | undefined): void {
  if (state.current !== hop) state.current = hop;
}
