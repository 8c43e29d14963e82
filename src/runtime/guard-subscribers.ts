import type { Observable, Observer } from 'rxjs';

/**
 * Makes `target` subscribe to `source`, and hands what a subscriber throws to `onThrow`. Left to
 * RxJS, it would be thrown again from a timer, which ends a Node process. The source never errors.
 */
export function guardSubscribers<Value, Target extends Observable<Value>>(
  source: Observable<Value>,
  onThrow: (error: unknown) => void,
  target: Target,
): Target {
  const subscribe = source.subscribe.bind(source);
  Object.assign(target, {
    subscribe(
      given?: Partial<Observer<Value>> | ((value: Value) => void) | null,
      _error?: unknown,
      complete?: () => void,
    ) {
      const observer = given && typeof given === 'object' ? given : { next: given, complete };
      // An operator's subscriber catches for itself, and has to stay the subscription.
      if ('add' in observer) return subscribe(given ?? undefined);
      return subscribe({
        next(value) {
          try {
            observer.next?.(value);
          } catch (thrown) {
            onThrow(thrown);
          }
        },
        complete: () => observer.complete?.(),
      });
    },
  });
  return target;
}
