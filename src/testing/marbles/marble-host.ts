import type { Action } from 'redux';
import type { Observable } from 'rxjs';
import { hostActions, onPromisedWork } from '../../inner.js';

/** An `action$` from a marble, under which a request behaves as in a runtime. */
export function hostedActions(
  source: Observable<Action>,
  state$: object,
  stateBefore: () => unknown,
  hooks: { readonly report: (error: unknown) => void; readonly promised: (type: string) => void },
): Observable<Action> {
  const action$ = hostActions(source, state$, stateBefore, hooks.report);
  onPromisedWork(action$, hooks.promised);
  return action$;
}
