import assert from 'node:assert/strict';
import { anyService, sweepRuntime } from 'epic-runtime/testing';
import { combineReducers, type Action } from 'redux';
import { combineEpics, type Epic } from 'redux-observable';
import { catchError, filter, map, mergeMap, of, type Observable } from 'rxjs';

interface Services {
  readonly api: { load(feature: number): Observable<unknown> };
}

const EPICS = 500;
const PER_SLICE = 10;
/** One feature in so many leaves its flag on after a failure. */
const FAULTY = 10;

const upTo = (count: number): number[] => Array.from({ length: count }, (_, n) => n);

/** It isn't routed, so every epic sees every action, as in most apps of redux-observable. */
const epicOf =
  (n: number): Epic<Action, Action, unknown, Services> =>
  (action$, _, { api }) => {
    const type = `load/${n}`;
    return action$.pipe(
      filter((action) => action.type === type),
      mergeMap(() =>
        api.load(n).pipe(
          map(() => ({ type: `loaded/${n}` })),
          catchError(() => of({ type: `failed/${n}` })),
        ),
      ),
    );
  };

function sliceOf(slice: number) {
  const changes = new Map<string, object>();
  for (const n of upTo(PER_SLICE).map((at) => slice * PER_SLICE + at)) {
    changes.set(`load/${n}`, { [`isLoading${n}`]: true });
    changes.set(`loaded/${n}`, { [`isLoading${n}`]: false });
    if (n % FAULTY) changes.set(`failed/${n}`, { [`isLoading${n}`]: false });
  }
  return (state = {}, { type }: Action): object =>
    changes.has(type) ? { ...state, ...changes.get(type) } : state;
}

/** The seconds that it takes to sweep so many actions of an app with 500 epics. Each makes a call. */
export async function sweep({ actions }: { readonly actions: number }): Promise<number> {
  const slices = upTo(EPICS / PER_SLICE).map((n) => [`slice${n}`, sliceOf(n)] as const);
  const faulty = upTo(actions).filter((n) => n % FAULTY === 0);
  const known = faulty.map(
    (n) => `stuck load/${n} slice${Math.floor(n / PER_SLICE)}.isLoading${n}`,
  );

  const start = performance.now();
  const { findings, skipped } = await sweepRuntime({
    reducer: combineReducers(Object.fromEntries(slices)),
    epic: combineEpics(...upTo(EPICS).map(epicOf)),
    dependencies: anyService(),
    actions: upTo(actions).map((n) => `load/${n}`),
    known,
  });
  const seconds = (performance.now() - start) / 1000;
  assert.deepEqual([findings.map(({ id }) => id), skipped], [known, []]);
  return seconds;
}
