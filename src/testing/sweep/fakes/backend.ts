import type { SweepCall } from '../sweep-types.js';

/** How a call ends. An `'error'` of an HTTP call is a network error, and `'status'` is a 500. */
export type CallResult = 'success' | 'error' | 'status';

/** The end of a call: its answer, its error or the body of its 500. */
export interface Reply {
  readonly result: CallResult;
  readonly value: unknown;
}

/** A call as a fake makes it. */
export interface FakeCall extends SweepCall {
  readonly kind: 'service' | 'http';
  /** For a service, each method that was called on the way, as in `db.doc(id).get()`. */
  readonly chain?: readonly SweepCall[];
}

/** What the fakes tell the run that is under way. */
export interface Backend {
  /** Takes a call, and replies in virtual time. The function that it returns abandons the call. */
  begin(call: FakeCall, reply: (reply: Reply) => void): () => void;
  /** The app has looked at the status of a 500, so it knows that the body is an error's. */
  noteStatusRead(): void;
  /** The app has subscribed to the silent stream with this name. */
  noteListening(name: string): void;
  /** The app has done something whose effect the sweep can't see. */
  noteBlindSpot(sentence: string): void;
}

// On the global object, since a mocked module may hold another copy of the kit.
const BACKEND = Symbol.for('epic-runtime.testing.backend');
const host = globalThis as { [BACKEND]?: Backend };

/** Sends all calls to `backend`. Returns the undo. */
export function installBackend(backend: Backend): () => void {
  host[BACKEND] = backend;
  return () => Reflect.deleteProperty(host, BACKEND);
}

export function noteListening(name: string): void {
  host[BACKEND]?.noteListening(name);
}

export function noteBlindSpot(sentence: string): void {
  host[BACKEND]?.noteBlindSpot(sentence);
}

export function noteStatusRead(): void {
  host[BACKEND]?.noteStatusRead();
}

/**
 * Makes a call that obeys `signal`, and returns a function that abandons it. Outside a sweep it is
 * never answered, so that a module may call a mocked service as it is imported.
 */
export function beginCall(
  call: FakeCall,
  signal: AbortSignal | undefined,
  reply: (reply: Reply) => void,
): () => void {
  const replyAborted = (): void => reply({ result: 'error', value: signal?.reason });
  if (signal?.aborted) {
    replyAborted();
    return () => undefined;
  }

  function onAbort(): void {
    abandon();
    replyAborted();
  }
  function abandon(): void {
    signal?.removeEventListener('abort', onAbort);
    tellBackend?.();
  }
  const tellBackend = host[BACKEND]?.begin(call, (given) => {
    signal?.removeEventListener('abort', onAbort);
    reply(given);
  });
  signal?.addEventListener('abort', onAbort);
  return abandon;
}

/** The first `AbortSignal` among these values, or in the options that they hold. */
export function signalIn(values: readonly unknown[], depth = 2): AbortSignal | undefined {
  for (const value of values) {
    if (typeof value !== 'object' || value === null) continue;
    if (Object.prototype.toString.call(value) === '[object AbortSignal]') return value as never;
    const signal = depth ? signalIn(Object.values(value), depth - 1) : undefined;
    if (signal) return signal;
  }
  return undefined;
}
