import { namedError } from '../mistake.js';

/** Calls `handle` with an `AbortError` when `signal` aborts, or now if it has. Returns the undo. */
export function onAbort(
  signal: AbortSignal | undefined,
  subject: string,
  handle: (error: Error) => void,
): () => void {
  const listener = (): void =>
    handle(namedError('AbortError', `${subject} was aborted.`, { cause: signal?.reason }));
  if (signal?.aborted) listener();
  else signal?.addEventListener('abort', listener);
  return () => signal?.removeEventListener('abort', listener);
}
