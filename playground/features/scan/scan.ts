import { defineModule, defineReducer, ofType, tracked } from 'epic-runtime';
import { catchError, endWith, map, of, switchMap, takeUntil, timeout } from 'rxjs';
import { createAction } from 'typesafe-actions';
import type { Measured } from '../../api-types';
import type { Api } from '../../app/api-client';
import { TIMEOUT_MS, toProblem } from '../../app/api-request';
import { faults } from '../faults/faults';
import { toast } from '../toasts/toasts';

export const started = createAction('scan/started')();
export const measured = createAction('scan/measured')<Measured>();
export const finished = createAction('scan/finished')();
export const failed = createAction('scan/failed')<string>();
export const cancelled = createAction('scan/cancelled')();

const MOST_LISTED = 10;

export interface ScanState {
  readonly status: 'idle' | 'running' | 'finished' | 'cancelled' | 'failed';
  readonly done: number;
  readonly total: number;
  readonly bytes: number;
  readonly largest: readonly { readonly name: string; readonly bytes: number }[];
  readonly error: string | null;
}

const initial: ScanState = {
  status: 'idle',
  done: 0,
  total: 0,
  bytes: 0,
  largest: [],
  error: null,
};

function withLargest(
  largest: ScanState['largest'],
  { name, bytes }: Measured,
): ScanState['largest'] {
  if (bytes <= (largest[MOST_LISTED - 1]?.bytes ?? -1)) return largest;
  return [...largest, { name, bytes }].sort((a, b) => b.bytes - a.bytes).slice(0, MOST_LISTED);
}

export const scan = defineModule({
  name: 'scan',
  requires: [faults],
  actions: { started, measured, finished, failed, cancelled },
  reducer: defineReducer(initial)
    .handleAction(started, () => ({ ...initial, status: 'running' }))
    .handleAction(measured, (state, { payload }) => ({
      ...state,
      done: payload.done,
      total: payload.total,
      bytes: state.bytes + payload.bytes,
      largest: withLargest(state.largest, payload),
    }))
    .handleAction(finished, (state) => ({ ...state, status: 'finished' }))
    .handleAction(cancelled, (state) => ({ ...state, status: 'cancelled' }))
    .handleAction(failed, (state, { payload }) => ({ ...state, status: 'failed', error: payload })),
  epics: {
    // Many answers to one request, so this is written by hand. `tracked` ties them to their cause.
    stream: (action$, state$, { api }: { api: Api }) =>
      action$.pipe(
        ofType(started),
        switchMap(() => {
          const progress$ = api.scan(state$.value.faults).pipe(
            timeout(TIMEOUT_MS),
            map((event) => measured(event)),
            endWith(finished()),
            catchError((error: unknown) => of(failed(toProblem(error).message))),
            takeUntil(action$.pipe(ofType(cancelled))),
          );
          return tracked(action$, progress$);
        }),
      ),
    announce: (action$, state$) =>
      action$.pipe(
        ofType(finished),
        map(() => toast({ kind: 'info', text: `Measured ${state$.value.scan.done} packages.` })),
      ),
  },
});
