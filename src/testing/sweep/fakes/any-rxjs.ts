import { Observable } from 'rxjs';

type Lift = (this: unknown, operator: unknown) => Observable<unknown>;

/**
 * The keys by which a copy of RxJS may know another's stream. Each copy picks one as it loads, and
 * Redux 4.0 adds `Symbol.observable` as it loads, so the app's copy and ours may disagree.
 */
export function interopKeys(): (string | symbol)[] {
  const { observable } = Symbol as { observable?: symbol };
  return observable ? ['@@observable', observable] : ['@@observable'];
}

/** Makes a stream, and each that an operator makes of it, known to any copy of RxJS. */
export function forAnyRxjs(stream$: Observable<unknown>): Observable<unknown> {
  const lift = Reflect.get(Observable.prototype, 'lift') as Lift;
  for (const key of interopKeys()) Reflect.set(stream$, key, () => stream$);
  return Object.assign(stream$, {
    lift: (operator: unknown) => forAnyRxjs(lift.call(stream$, operator)),
  });
}
