import { config, Subscriber, type Subscription } from 'rxjs';
import { nodeModule } from '../../time/node-module.js';
import { replaceProperty } from '../../time/replace-property.js';

type Listener = (...parameters: never[]) => void;

interface Emitter {
  rawListeners(event: string): Listener[];
  removeAllListeners(event: string): void;
  on(event: string, listener: Listener): void;
  off(event: string, listener: Listener): void;
}

/**
 * Until `undo` ends, gives `onError` each error and rejection that the app doesn't handle, and
 * keeps it from the runner. The function that `onError` returns is called if it is handled later.
 */
export function catchUnhandled(undo: Subscription, onError: (error: unknown) => () => void): void {
  undo.add(replaceProperty(config, 'onUnhandledError', onError));
  const retractions = new WeakMap<object, () => void>();
  const onRejected = (error: unknown, promise: object): void =>
    void retractions.set(promise, onError(error));
  const onHandled = (promise: object): void => retractions.get(promise)?.();

  // Jest gives a test a copy of `process`, which hears nothing.
  const vm = nodeModule('vm') as { runInThisContext(code: string): Emitter } | undefined;
  if (vm) {
    const realProcess = vm.runInThisContext('process');
    undo.add(listenAlone(realProcess, 'unhandledRejection', onRejected));
    undo.add(listenAlone(realProcess, 'rejectionHandled', onHandled));
    return;
  }

  // A browser tells of a rejection in a later task, which can't be tied to a step. It is only hidden.
  const hide = (event: Event): void => {
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  const page = globalThis as Partial<EventTarget>;
  page.addEventListener?.('unhandledrejection', hide, true);
  undo.add(() => page.removeEventListener?.('unhandledrejection', hide, true));
}

/** Until `undo` ends, tells of each error that goes through a stream, though the app may catch it. */
export function watchStreamErrors(undo: Subscription, onError: (error: unknown) => void): void {
  const original = Reflect.get(Subscriber.prototype, 'error') as (error: unknown) => void;
  function error(this: unknown, thrown: unknown): void {
    onError(thrown);
    original.call(this, thrown);
  }
  undo.add(replaceProperty(Subscriber.prototype, 'error', error));
}

function listenAlone(emitter: Emitter, event: string, listener: Listener): () => void {
  const others = emitter.rawListeners(event);
  emitter.removeAllListeners(event);
  emitter.on(event, listener);
  return () => {
    emitter.off(event, listener);
    for (const other of others) emitter.on(event, other);
  };
}
