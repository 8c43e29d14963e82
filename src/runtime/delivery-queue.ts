import type { Action } from 'redux';
import { Fifo } from './fifo.js';
import type { Hop } from './hop.js';

/**
 * Keeps the order of a runtime, or of all the stores that composites have joined.
 *
 * An action is reduced at once, but its delivery to observers waits for the deliveries before it.
 * An epic's output waits until every delivery is done and every dispatch has left the middleware.
 * Both wait in loops here, so a chain of any length uses the same stack.
 */
export class DeliveryQueue {
  /** The action that is being dispatched or delivered. */
  current: Hop | undefined;
  lastId = 0;
  /** What the loop guard has cut. It is forgotten when the queue runs empty. */
  runaway: Set<string> | undefined;
  /** While `request` dispatches: hears of each action that comes through a store's middleware. */
  onClaim: ((node: object, hop: Hop, action: Action) => void) | undefined;
  /** While a composite hands an action round: what has to wait until all members have it. */
  afterBroadcast: (() => void)[] | undefined;
  readonly deliveries = new Fifo<() => void>();
  readonly outputs = new Fifo<Hop>();
  /** While above 0, outputs wait. Whoever raises it calls `release`. */
  holds = 0;
  /** While above 0, deliveries wait too. */
  #pauses = 0;

  /** Lets go of a hold. The last to let go dispatches the waiting outputs. */
  release(): void {
    try {
      this.#deliver();
      if (this.holds > 1) return;
      for (let hop; (hop = this.outputs.shift());) hop.node?.dispatchOutput(hop);
      this.runaway = undefined;
    } finally {
      this.holds--;
    }
  }

  /** Runs `change` with nothing delivered or dispatched from the queue in the middle of it. */
  atomically<Result>(change: () => Result, current = this.current): Result {
    const outer = this.current;
    this.current = current;
    this.holds++;
    this.#pauses++;
    try {
      return change();
    } finally {
      this.current = outer;
      this.#pauses--;
      this.release();
    }
  }

  #deliver(): void {
    if (this.#pauses || !this.deliveries.size) return;
    const outer = this.current;
    this.#pauses++;
    try {
      for (let delivery; (delivery = this.deliveries.shift());) delivery();
    } finally {
      this.current = outer;
      this.#pauses--;
    }
  }
}
