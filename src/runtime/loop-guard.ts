import type { Action } from 'redux';
import { describeEpic } from '../epic/named-epics.js';
import type { Hop } from './hop.js';
import { reportFailure } from './report-failure.js';
import type { StoreNode } from './store-node.js';

/** Where a synchronous loop is cut. */
export interface Limits {
  /** The longest chain of actions, each caused by the last. The default is 10,000. */
  readonly depth?: number;
  /** The most actions that may wait at once. The default is 1,000,000. */
  readonly queued?: number;
}

/** Whether a hop may go on. A runaway is reported once, and dropped until the queue is empty. */
export function admit(node: StoreNode, hop: Hop): boolean {
  const { queue, limits } = node;
  if (queue.runaway?.has(stepOf(hop))) return false;
  const load = Math.max(
    hop.depth / limits.depth,
    (queue.outputs.size + queue.deliveries.size + 1) / limits.queued,
  );
  return load <= 1 || !cut(node, hop, load);
}

function cut(node: StoreNode, hop: Hop, load: number): boolean {
  const { queue, limits } = node;
  const step = stepOf(hop);
  const cycle = cycleBehind(hop);
  // An epic that only answers the loop's actions may be first to meet the limit. It is let through.
  if (cycle.size && !cycle.has(step) && load < 2) return false;

  const steps = [...cycle.add(step)].reverse();
  const runaway = (queue.runaway = new Set([...(queue.runaway ?? []), ...steps]));
  queue.outputs.keep((waiting) => !runaway.has(stepOf(waiting)));

  const limit = hop.depth > limits.depth ? 'depth' : 'queued';
  const error = new Error(
    `A synchronous loop was cut at limits.${limit} (${limits[limit]}): ${steps.slice(0, 20).join(' → ')}.` +
      (process.env.NODE_ENV !== 'production'
        ? ' An epic must not emit what it listens for: after `tap`, add `ignoreElements()`. If so many actions are meant, raise the limit.'
        : ''),
  );
  // What `onError` dispatches starts a chain of its own, or it would be cut in turn.
  queue.current = undefined;
  reportFailure(node, { error, phase: 'loop', ...hop.emitter, action: hop.action as Action });
  queue.current = hop.parent;
  return true;
}

/** The steps that come more than once in the chain that led to a hop, latest first. */
function cycleBehind(last: Hop): Set<string> {
  const seen = new Set<string>();
  const repeated = new Set<string>();
  for (let hop: Hop | undefined = last; hop; hop = hop.parent) {
    if (!hop.node) continue;
    const step = stepOf(hop);
    (seen.has(step) ? repeated : seen).add(step);
  }
  return repeated;
}

function stepOf({ action, emitter }: Hop): string {
  const type = (action as Partial<Action> | undefined)?.type;
  return `"${String(type)}" from ${emitter ? describeEpic(emitter) : 'dispatch'}`;
}
