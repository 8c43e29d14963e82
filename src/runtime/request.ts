import { createWithMeta, requestTypeOf, type AsyncActions } from '../epic/async-actions.js';
import type { Ticket } from '../epic/epic-host.js';
import { namedError } from '../mistake.js';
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
    const ticket: Ticket = { type, signal, takers: [], skipped: false, resolve, reject };
    stopListening = onAbort(signal, `"${type}"`, (error) => {
      reject(error);
      for (const stop of ticket.takers) stop(error);
    });
    if (signal?.aborted) return;

    const hop = node.hopFor(createWithMeta(actions.request, payload, meta));
    hop.ticket = ticket;
    node.dispatchHop(hop);
    if (ticket.takers.length) return;

    // From inside a delivery the request is still queued. In a microtask it no longer is.
    void Promise.resolve().then(() => {
      if (!ticket.takers.length) reject(notTaken(node, ticket));
    });
  });
  return signal ? result.finally(stopListening) : result;
}

function notTaken(node: StoreNode, { type, skipped }: Ticket): Error {
  if (skipped) return namedError('AbortError', `"${type}" was skipped by its condition.`);
  if (node.lifetime.closed) return namedError('AbortError', `"${type}" was aborted by dispose.`);
  return new Error(
    `No asyncEpic took "${type}".` +
      (process.env.NODE_ENV !== 'production'
        ? ' Load the module that has one, and check that no middleware or operator holds the request back.'
        : ''),
  );
}
