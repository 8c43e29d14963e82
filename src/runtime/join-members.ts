import type { Action } from 'redux';
import type { DeliveryQueue } from './delivery-queue.js';
import type { Update } from './deliver-update.js';
import { expectAction } from './expect-action.js';
import type { Hop } from './hop.js';
import { reportDispatch } from './report-failure.js';
import { isDeclined } from './screen-request.js';
import type { StoreNode } from './store-node.js';

/** Puts a composite above its members, and all the stores now connected on one queue. */
export function join(composite: StoreNode, members: readonly StoreNode[]): void {
  // One that is at work has frames on the stack which will come back to it.
  const queue = (members.find((member) => member.queue.holds) ?? members[0] ?? composite).queue;
  for (const member of members) {
    if (member.queue !== queue) moveTo(queue, member);
  }
  composite.queue = queue;
  for (const member of members) {
    member.composites.add(composite);
    member.relay = (update) => relay(member, update);
    composite.members.add(member);
  }
}

/** Takes a composite away from its members, which go on running. */
export function detach(composite: StoreNode): void {
  for (const member of composite.members) {
    member.composites.delete(composite);
    if (!member.composites.size) member.relay = undefined;
  }
  composite.members.clear();
}

function moveTo(queue: DeliveryQueue, start: StoreNode): void {
  const old = start.queue;
  queue.lastId = Math.max(queue.lastId, old.lastId);
  for (let delivery; (delivery = old.deliveries.shift());) queue.deliveries.push(delivery);
  for (let output; (output = old.outputs.shift());) queue.outputs.push(output);

  const connected = new Set([start]);
  for (const node of connected) {
    node.queue = queue;
    for (const next of [...node.members, ...node.composites]) connected.add(next);
  }
}

/** Has each composite above a store publish its update: at once, or when the broadcast is over. */
function relay(source: StoreNode, update: Update): void {
  for (const composite of source.reach('composites')) {
    if (composite !== source) echo(composite, update);
  }
}

function echo(composite: StoreNode, { action, hop, timeTravel }: Omit<Update, 'state'>): void {
  const { queue } = composite;
  if (action && hop) {
    if (hop.heard?.has(composite)) return;
    (hop.heard ??= new Set()).add(composite);
  }
  const publish = (): void => composite.echo?.({ action, hop, timeTravel });
  if (queue.afterBroadcast) queue.afterBroadcast.push(publish);
  else publish();
}

/**
 * The end of a composite's middleware chain: hands the action to each member that hasn't had it.
 * Nothing is delivered until all have reduced it, and only then do composites read their states.
 */
export function broadcast(composite: StoreNode, action: unknown, getState: () => unknown): unknown {
  expectAction(action);
  const { queue } = composite;
  const hop = composite.claim(action);
  if (!hop || (!servedBelow(composite, action) && isDeclined(composite, action, hop, getState))) {
    return action;
  }

  queue.atomically(() => {
    const outermost = !queue.afterBroadcast;
    const after = (queue.afterBroadcast ??= []);
    try {
      hop.id ||= ++queue.lastId;
      for (const above of composite.reach('composites')) echo(above, { action, hop });
      handToMembers(composite, action, hop);
    } finally {
      if (outermost) {
        queue.afterBroadcast = undefined;
        for (const publish of after) publish();
      }
    }
  }, hop);
  return action;
}

/** Whether a member has an `asyncEpic` for this request, and so its own say on it. */
function servedBelow(composite: StoreNode, { type }: Action): boolean {
  if (!composite.conditions.has(type)) return false;
  return [...composite.reach('members')].some(
    (node) => node !== composite && node.conditions.has(type),
  );
}

/** The first failure goes to the caller once all members have had their turn. The rest are reported. */
function handToMembers(composite: StoreNode, action: Action, hop: Hop): void {
  const reached = (hop.reached ??= new Set());
  let first: [error: unknown, failure: Hop['failure']] | undefined;
  for (const member of [...composite.members]) {
    if (reached.has(member) || member.lifetime.closed) continue;
    reached.add(member);
    hop.action = action;
    try {
      member.pass(hop);
    } catch (error) {
      if (first) reportDispatch(member, error, hop);
      else first = [error, hop.failure];
    }
  }
  if (!first) return;
  hop.failure = first[1];
  throw first[0];
}
