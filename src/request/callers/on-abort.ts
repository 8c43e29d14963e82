import { addTo, removeFrom } from '../../kernel/set-table.js';
import { namedError } from '../../base/mistake.js';

/**
 * The handlers of each signal. They share one listener, because Node's `addEventListener` takes
 * time in proportion to the number of listeners.
 */
const handlers = /* @__PURE__ */ new WeakMap<AbortSignal, Set<() => void>>();

function callHandlers(this: AbortSignal): void {
  for (const handle of handlers.get(this) ?? []) handle();
}

export function abortErrorOf(signal: AbortSignal, subject: string): Error {
  return namedError('AbortError', `${subject} was aborted.`, { cause: signal.reason });
}

/** Calls `handle` when `signal` aborts, or now if it has. Returns the undo. */
export function onAbort(signal: AbortSignal, handle: () => void): () => void {
  if (!handlers.has(signal)) signal.addEventListener('abort', callHandlers);
  addTo(handlers, signal, handle);
  if (signal.aborted) handle();
  return () => {
    removeFrom(handlers, signal, handle);
    if (!handlers.has(signal)) signal.removeEventListener('abort', callHandlers);
  };
}
