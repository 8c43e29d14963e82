import { defer, isObservable, Observable, type ObservableInput } from 'rxjs';
import { mistake } from '../mistake.js';
import { hostOf } from './epic-host.js';

/**
 * Marks an inner stream of a hand-written epic as work in flight: `whenIdle` waits for it, and
 * `trace$` gives its output a cause. Pass the epic's own `action$`. Outside a runtime it does nothing.
 *
 * @example
 * action$.pipe(ofType(save), mergeMap(() => tracked(action$, api.save().pipe(map(saved)))));
 */
export function tracked<Value>(
  action$: Observable<unknown>,
  source$: ObservableInput<Value>,
): Observable<Value> {
  if (!isObservable(action$) || !(source$ as unknown)) {
    throw mistake(
      'two streams',
      isObservable(action$) ? source$ : action$,
      'Write tracked(action$, source$).',
    );
  }
  const host = hostOf(action$);
  const inner$ = defer(() => source$);
  if (!host) return inner$;

  return new Observable((subscriber) => {
    const work = host.begin();
    subscriber.add(() => work.end());
    return inner$.subscribe({
      next: (value) => work.resume(() => subscriber.next(value)),
      error: (error: unknown) => work.resume(() => subscriber.error(error)),
      // Not resumed: what `concatMap` starts next isn't a consequence of this work's action.
      complete: () => subscriber.complete(),
    });
  });
}
