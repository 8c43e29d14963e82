import { from, Observable, type ObservableInput, type Subscribable } from 'rxjs';
import { mistake } from '../base/mistake.js';

export function isSubscribable(value: unknown): value is Subscribable<unknown> {
  return typeof (value as Partial<Subscribable<unknown>> | undefined)?.subscribe === 'function';
}

/** RxJS's `from`, which here also takes an object that has only `subscribe`. Else `undefined`. */
export function toObservable(value: unknown): Observable<unknown> | undefined {
  try {
    // `from` would spell a string out.
    if (typeof value !== 'string') return from(value as ObservableInput<unknown>);
  } catch {
    if (isSubscribable(value)) return new Observable((subscriber) => value.subscribe(subscriber));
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
