import { from, Observable, type ObservableInput, type Subscribable, type Subscriber } from 'rxjs';
import { mistake } from '../base/mistake.js';
import type { PlatformObservable } from './epic-types.js';

export function isSubscribable(value: unknown): value is Subscribable<unknown> {
  return typeof (value as Partial<Subscribable<unknown>> | undefined)?.subscribe === 'function';
}

/** Goes by the value's tag, since `instanceof` fails for an Observable from another frame. */
function isPlatformObservable(value: object): value is PlatformObservable<unknown> {
  return (value as Record<symbol, unknown>)[Symbol.toStringTag] === 'Observable';
}

/** The platform calls an observer's functions with no `this`, and ends a subscription by a signal. */
function subscribeToPlatform(source: PlatformObservable<unknown>, to: Subscriber<unknown>): void {
  const controller = new AbortController();
  // Added first, since a source may be ended before its `subscribe` returns.
  to.add(() => controller.abort());
  source.subscribe(
    {
      next: (value) => to.next(value),
      error: (error) => to.error(error),
      complete: () => to.complete(),
    },
    { signal: controller.signal },
  );
}

/**
 * Like RxJS's `from`, but also takes the platform's own `Observable`, and an object that has only
 * `subscribe`. Returns `undefined` for a value that is no stream.
 */
export function toObservable(value: unknown): Observable<unknown> | undefined {
  try {
    // `from` would emit a string letter by letter.
    if (typeof value !== 'string') return from(value as ObservableInput<unknown>);
  } catch {
    if (isSubscribable(value)) {
      return new Observable((subscriber) =>
        isPlatformObservable(value)
          ? subscribeToPlatform(value, subscriber)
          : value.subscribe(subscriber),
      );
    }
  }
  return undefined;
}

/** The error for an epic that returned what `toObservable` refuses. */
export function noStream(epic: string | undefined, returned: unknown): Error {
  return mistake(
    `the epic "${String(epic)}" to return an Observable`,
    returned,
    process.env.NODE_ENV !== 'production' &&
      'Look for a missing `return` before `action$.pipe(…)`.',
  );
}
