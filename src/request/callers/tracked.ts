import { defer, isObservable, Observable, type ObservableInput } from 'rxjs';
import { hostOf } from '../../epic/epic-host.js';
import type { PlatformObservable } from '../../epic/epic-types.js';
import { toObservable } from '../../epic/to-observable.js';
import { causeOf, continuation } from '../../kernel/hop.js';
import { mistake } from '../../base/mistake.js';
import { workIn } from './work-in-flight.js';

/**
 * Marks an inner stream of a hand-written epic as work in flight: `whenIdle` waits for the stream,
 * and `trace$` shows which action caused the stream's output. Pass the epic's own `action$`.
 * Outside a runtime, the stream passes through unchanged.
 *
 * @example
 * action$.pipe(ofType(save), mergeMap(() => tracked(action$, api.save().pipe(map(saved)))));
 */
export function tracked<Value>(
  action$: Observable<unknown>,
  source$: ObservableInput<Value> | PlatformObservable<Value>,
): Observable<Value> {
  if (!isObservable(action$) || !(source$ as unknown)) {
    throw mistake(
      'two streams',
      isObservable(action$) ? source$ : action$,
      'Write tracked(action$, source$).',
    );
  }
  const host = hostOf(action$);
  // What `toObservable` refuses is left to RxJS, whose error lists what it takes.
  const inner$ = defer(() => (toObservable(source$) ?? source$) as ObservableInput<Value>);
  if (!host) return inner$;

  return new Observable((subscriber) => {
    const { queue } = host.kernel;
    const inFlight = workIn(host.kernel);
    const work = { cause: causeOf(queue.current), emitter: host.emitter };
    const resume = (emit: () => void): void =>
      queue.atomically(emit, continuation(work.cause, queue.current));
    const end = (): void => inFlight.end(work);
    inFlight.begin(work);
    subscriber.add(end);
    // The epic's run may end while this stream is still subscribed, as under `shareReplay`.
    subscriber.add(host.onEnd(end));
    return inner$.subscribe({
      next: (value) => resume(() => subscriber.next(value)),
      error: (error: unknown) => resume(() => subscriber.error(error)),
      // Without `resume`, since the work that `concatMap` starts next isn't caused by this work's
      // action.
      complete: () => subscriber.complete(),
    });
  });
}
