import type { Action } from 'redux';
import { filter, observable, type Observable } from 'rxjs';
import { isEffect } from '../action/effect.js';
import type { EpicHost } from '../epic/epic-host.js';
import { StateStream, Stream } from '../epic/streams.js';
import { printThrown } from '../kernel/error-report.js';
import { KERNEL, type Kernel } from '../kernel/kernel.js';
import type { AsyncActions } from '../request/async-actions.js';
import type { RequestOptions } from '../request/async-epic-types.js';
import { request } from '../request/callers/request.js';
import { whenIdle, type IdleOptions } from '../request/callers/work-in-flight.js';
import { select } from './select.js';

/** A store's own `action$`, which `ofType` can route and `asyncEpic` can work with. */
export function actionStream(kernel: Kernel): [Observable<Action>, EpicHost] {
  const { observers, reports } = kernel;
  const stream = (types?: readonly string[], owner?: EpicHost): Observable<Action> =>
    new Stream(reports.onThrow, (subscriber) => observers.actions.add(subscriber, types), owner);
  const host: EpicHost = {
    kernel,
    route: (types) => stream(types),
    onEnd: (teardown) => kernel.disposers.add(teardown),
  };
  return [stream(undefined, host), host];
}

/**
 * The members that runtimes and composites both have. None of them needs `this`. `stores` gives
 * those whose work `whenIdle` waits for.
 */
export function storeInterface(
  kernel: Kernel,
  getState: () => unknown,
  stores = (): Kernel[] => [kernel],
): object {
  const { observers, reports } = kernel;
  const { onThrow } = reports;
  const [action$, host] = actionStream(kernel);
  const state$ = new StateStream(
    onThrow,
    (subscriber) => observers.followState(subscriber),
    () => observers.state,
    host,
  );
  const interop = (): unknown => state$;

  return {
    [KERNEL]: kernel,
    // RxJS fixed its key when it was imported. A polyfill may have given later libraries another.
    [observable]: interop,
    [(Symbol.observable as symbol | undefined) ?? '@@observable']: interop,
    dispatch: kernel.dispatch,
    getState,
    replaceReducer() {
      throw new Error(
        'There is no root reducer for replaceReducer to replace. Use runtime.replace(module) or add(module).',
      );
    },
    state$,
    action$,
    effect$: action$.pipe(filter(isEffect)),
    error$: new Stream(printThrown, (subscriber) => reports.errors.add(subscriber)),
    trace$: new Stream(onThrow, (subscriber) => observers.traces.add(subscriber)),
    select: (...given: unknown[]) => select(kernel, ...given),
    request: (actions: AsyncActions, payload?: unknown, options?: RequestOptions) =>
      request(kernel, actions, payload, options),
    whenIdle: (options?: IdleOptions) => whenIdle(stores, options),
    dispose: kernel.dispose,
  };
}
