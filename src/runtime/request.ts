import type { Action } from 'redux';
import { createWithMeta, requestTypeOf, type AsyncActions } from '../epic/async-actions.js';
import type { Ticket } from '../epic/epic-host.js';
import { namedError } from '../mistake.js';
import type { Hop } from './hop.js';
import { onAbort } from './on-abort.js';
import type { StoreNode } from './store-node.js';

/** The options of `request`. */
export interface RequestOptions {
  /** Aborts this request's work alone. No action follows. */
  readonly signal?: AbortSignal;
  /** Goes on the request, and from there on its `success` or `failure`. */
  readonly meta?: unknown;
}

/** Dispatches a request with a ticket, through which the `asyncEpic` that takes it answers. */
export function request(
  node: StoreNode,
  actions: AsyncActions,
  payload?: unknown,
  { signal, meta }: RequestOptions = {},
): Promise<unknown> {
  let stopListening: (() => void) | undefined;

  const result = new Promise((resolve, reject) => {
    const type = requestTypeOf(actions);
    const ticket: Ticket = { signal, takers: [], resolve, reject };
    stopListening = onAbort(signal, `"${type}"`, (error) => {
      reject(error);
      for (const stop of ticket.takers) stop(error);
    });
    if (signal?.aborted) return;

    const hops = dispatchWithTicket(node, createWithMeta(actions.request, payload, meta), ticket);
    if (ticket.takers.length) return;

    // From inside a delivery the request is still queued. In a microtask it no longer is.
    void Promise.resolve().then(() => {
      if (!ticket.takers.length) reject(notTaken(node, type, hops));
    });
  });
  return signal ? result.finally(stopListening) : result;
}

type Request = Action & { payload?: unknown };

/**
 * Middleware may copy the request, change it, or send others of its type along with it. So nothing
 * is delivered until the middleware is done, and in each store the ticket goes to the likeliest:
 * first by having the request's payload, then by having come down through `next`.
 */
function dispatchWithTicket(node: StoreNode, request: Request, ticket: Ticket): Hop[] {
  const { queue } = node;
  const { current: parent, onClaim } = queue;
  const likeliest = new Map<object, [rank: number, hop: Hop]>();

  // Declared apart: V8 puts a function literal that is assigned to a property in its old space,
  // from where it kept each request's objects alive, and requests took up to twice as long.
  function consider(store: object, hop: Hop, { type, payload }: Request): void {
    const rank = (Object.is(payload, request.payload) ? 3 : 1) + (hop.parent === parent ? 1 : 0);
    if (type === request.type && rank > (likeliest.get(store)?.[0] ?? 0))
      likeliest.set(store, [rank, hop]);
  }

  queue.atomically(() => {
    queue.onClaim = consider;
    try {
      node.dispatch(request);
    } finally {
      queue.onClaim = onClaim;
      for (const [, hop] of likeliest.values()) hop.ticket = ticket;
    }
  });
  return [...likeliest.values()].map(([, hop]) => hop);
}

function notTaken(node: StoreNode, type: string, hops: readonly Hop[]): Error {
  if (hops.some(({ verdicts }) => verdicts && ![...verdicts.values()].some(Boolean)))
    return namedError('AbortError', `"${type}" was skipped by its condition.`);
  if (node.lifetime.closed) return namedError('AbortError', `"${type}" was aborted by dispose.`);
  return new Error(
    `No asyncEpic took "${type}".` +
      (process.env.NODE_ENV !== 'production'
        ? ' Load the module that has one, and check that no middleware or operator holds the request back.'
        : ''),
  );
}
