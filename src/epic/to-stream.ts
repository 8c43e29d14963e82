import { Observable, type Subscribable } from 'rxjs';

/**
 * An Observable of a subscribable or a Promise, and `undefined` for anything else. RxJS's `from`
 * takes more kinds of input, which would add 1.8 kB to the core's gzipped size.
 */
export function toStream(value: unknown): Observable<unknown> | undefined {
  const source = Object(value) as Partial<Subscribable<unknown> & PromiseLike<unknown>>;
  if (typeof source.subscribe === 'function') {
    return new Observable((subscriber) => source.subscribe?.(subscriber));
  }
  if (!isPromiseLike(source)) return undefined;
  return new Observable((subscriber) => {
    source.then(
      (result) => {
        subscriber.next(result);
        subscriber.complete();
      },
      (error: unknown) => subscriber.error(error),
    );
  });
}

/** As `toStream`, and an array gives its items: what an epic or a retry's `delay` may return. */
export function toStreamOfItems(value: unknown): Observable<unknown> | undefined {
  return Array.isArray(value)
    ? new Observable((subscriber) => {
        for (const item of value) subscriber.next(item);
        subscriber.complete();
      })
    : toStream(value);
}

export function isPromiseLike(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function';
}
