import type { Subscribable, Subscriber } from 'rxjs';

/**
 * Feeds a subscriber from an Observable, a Promise or an array, and says whether it was one of
 * them. RxJS's `from` takes more kinds of input, which would add 1.8 kB to the core's gzipped size.
 */
export function feed(source: unknown, subscriber: Subscriber<unknown>): boolean {
  const emitAll = (items: readonly unknown[]): void => {
    for (const item of items) subscriber.next(item);
    subscriber.complete();
  };
  if (isSubscribable(source)) {
    subscriber.add(source.subscribe(subscriber));
  } else if (isPromiseLike(source)) {
    source.then(
      (result) => emitAll([result]),
      (error: unknown) => subscriber.error(error),
    );
  } else if (Array.isArray(source)) {
    emitAll(source);
  } else {
    return false;
  }
  return true;
}

export function isSubscribable(value: unknown): value is Subscribable<unknown> {
  return typeof (value as Partial<Subscribable<unknown>> | undefined)?.subscribe === 'function';
}

export function isPromiseLike(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function';
}
