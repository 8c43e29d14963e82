import type { Action } from 'redux';
import { describeEpic, type Hop } from './hop.js';
import type { Queue } from './queue.js';

/** Where a synchronous loop is cut. */
export interface Limits {
  /** The longest chain of actions, each caused by the last. The default is 10,000. */
  readonly depth?: number;
  /**
   * The most actions that may wait at once. The default is 1,000,000. From there up, the actions
   * that a loop has been through count too, since they stay in memory as the causes of the others.
   */
  readonly queued?: number;
}

const DEFAULT_QUEUED = 1_000_000;
/** One hop in so many is checked for a cycle. It is a prime, so that no loop's rhythm hides it. */
const SAMPLE = 1021;

/** Cuts synchronous loops. A runaway is reported once, and dropped until the queue is empty. */
export class LoopGuard {
  readonly limits: Required<Limits>;
  readonly #queue: Queue;
  readonly #report: (error: Error, hop: Hop) => void;
  #asked = 0;
  /** About how many hops have repeated a step, by the `queue.cut` of that time. */
  readonly #repeats = new WeakMap<object, number>();

  constructor(
    queue: Queue,
    { depth = 10_000, queued = DEFAULT_QUEUED }: Limits,
    report: (error: Error, hop: Hop) => void,
  ) {
    this.limits = { depth, queued };
    this.#queue = queue;
    this.#report = report;
  }

  /** Whether a hop may go on. */
  admits(hop: Hop): boolean {
    const { cut, size } = this.#queue;
    if (cut?.size && cut.has(stepOf(hop))) return false;
    const { depth, queued } = this.limits;
    const over =
      hop.depth > depth ||
      size >= queued ||
      (++this.#asked % SAMPLE === 0 && this.#fillsMemory(hop));
    return !over || !this.#cuts(hop);
  }

  /** A wide loop can fill the heap while its chains are short and few of its actions wait. */
  #fillsMemory(hop: Hop): boolean {
    if (!cycleBehind(hop).has(stepOf(hop))) return false;
    const queue = this.#queue;
    // The queue forgets `cut` when it runs empty, and so the count is forgotten too.
    if (!queue.cut) queue.cutOff([]);
    const cut = queue.cut as object;
    const repeats = (this.#repeats.get(cut) ?? 0) + SAMPLE;
    this.#repeats.set(cut, repeats);
    const { depth, queued } = this.limits;
    return repeats + queue.size > Math.max(queued, depth, DEFAULT_QUEUED);
  }

  #cuts(hop: Hop): boolean {
    const queue = this.#queue;
    const { limits } = this;
    const step = stepOf(hop);
    const cycle = cycleBehind(hop);
    const farPast = hop.depth >= 2 * limits.depth || queue.size + 1 >= 2 * limits.queued;
    // An epic that only answers the loop's actions may be first to meet the limit. It is let through.
    if (cycle.size && !cycle.has(step) && !farPast) return false;

    const steps = [...cycle.add(step)].reverse();
    queue.cutOff(steps);
    queue.dropOutputs((waiting) => cycle.has(stepOf(waiting)));

    const limit = hop.depth > limits.depth ? 'depth' : 'queued';
    const error = new Error(
      `A synchronous loop was cut at limits.${limit} (${limits[limit]}): ${steps.slice(0, 20).join(' → ')}.` +
        (process.env.NODE_ENV !== 'production'
          ? ' An epic must not emit what it listens for: after `tap`, add `ignoreElements()`. If so many actions are meant, raise the limit.'
          : ''),
    );
    // What `onError` dispatches starts a chain of its own, or it would be cut in turn.
    queue.holding(undefined, () => this.#report(error, hop));
    return true;
  }
}

/** The steps that come more than once in the chain that led to a hop, latest first. */
function cycleBehind(last: Hop): Set<string> {
  const seen = new Set<string>();
  const repeated = new Set<string>();
  for (let hop: Hop | undefined = last; hop; hop = hop.parent) {
    if (!hop.destination) continue;
    const step = stepOf(hop);
    (seen.has(step) ? repeated : seen).add(step);
  }
  return repeated;
}

function stepOf({ action, emitter }: Hop): string {
  const type = (action as Partial<Action> | undefined)?.type;
  return `"${String(type)}" from ${emitter?.epic === undefined ? 'dispatch' : describeEpic(emitter)}`;
}
