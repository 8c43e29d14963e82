/* eslint-disable @typescript-eslint/no-unsafe-call, @typescript-eslint/no-unsafe-member-access, @typescript-eslint/no-unsafe-return -- the apps are as loose as JavaScript ones */
import {
  anyService,
  sweepRuntime,
  type SweepOptions,
  type SweepResult,
} from 'epic-runtime/testing';
import { applyMiddleware, combineReducers, legacy_createStore as createStore } from 'redux';
import { createEpicMiddleware, ofType } from 'redux-observable';
import { catchError, map, mergeMap, of, type Observable, type ObservableInput } from 'rxjs';

/* eslint-disable @typescript-eslint/no-explicit-any -- the apps of these specs are as loose as JavaScript ones */
export type Loose = any;
/* eslint-enable @typescript-eslint/no-explicit-any */

export type Epic = (
  action$: Observable<Loose>,
  state$: Loose,
  services: Loose,
) => Observable<unknown>;
export type Options = Partial<Record<keyof SweepOptions, unknown>>;

export const saved = (payload?: unknown) => ({ type: 'saved', payload });
export const failed = (payload?: unknown) => ({ type: 'failed', payload });

/** A reducer of one slice, `notes`, which takes on the fields that are listed for each type. */
export function reducerOf(
  initial: object,
  fields: Record<string, object | ((action: Loose, state: Loose) => object)>,
) {
  return {
    notes: (state = initial, action: Loose) => {
      const given = fields[action.type];
      if (!given) return state;
      return { ...state, ...(typeof given === 'function' ? given(action, state) : given) };
    },
  };
}

/** It turns its flag off however a save ends. */
export const tidy = reducerOf(
  { isSaving: false },
  { save: { isSaving: true }, saved: { isSaving: false }, failed: { isSaving: false } },
);

/** It knows nothing of a failure. */
export const forgetful = reducerOf(
  { isSaving: false },
  { save: { isSaving: true }, saved: { isSaving: false } },
);

/** An epic that answers each `save` with what `work` gives. */
export const onSave =
  (
    work: (action: Loose, services: Loose, state$: Loose) => ObservableInput<unknown>,
    flatten = mergeMap,
  ): Epic =>
  (action$, state$, services) =>
    action$.pipe(
      ofType('save'),
      flatten((action) => work(action, services, state$)),
    );

/** Ends a call with `saved` or `failed`. */
export const ended =
  (describe: (error: Loose) => unknown = () => undefined) =>
  (call$: Observable<unknown>) =>
    call$.pipe(
      map(saved),
      catchError((error) => of(failed(describe(error)))),
    );

export const put = ({ payload }: Loose, { api }: Loose): Observable<Loose> => api.put(payload);
export const careful = onSave((action, services) => put(action, services).pipe(ended()));

/** A real Redux store, with redux-observable's middleware. */
export function storeOf({ reducer, epic, dependencies, middleware = [], preloadedState }: Loose) {
  const epics = createEpicMiddleware({ dependencies });
  const store = createStore(
    typeof reducer === 'function' ? reducer : combineReducers(reducer),
    preloadedState,
    applyMiddleware(...middleware, epics),
  );
  epics.run(epic);
  return store;
}

/** `rules-on-own-store.spec.ts` sets it, and runs the specs of the rules again. */
export const way = { isOwnStore: false };

/** For a spec that needs what only a runtime has, such as modules. */
export const itInRuntime: (name: string, test: () => Promise<void>) => void = (...given) => {
  if (!way.isOwnStore) it(...given);
};

/** The options for a sweep of `save`, in an app that is correct unless these say otherwise. */
export function app(options: Options = {}) {
  const all = {
    reducer: tidy,
    epic: careful,
    dependencies: anyService(),
    actions: ['save'],
    ...options,
  };
  if (!way.isOwnStore) return all as SweepOptions;
  const { actions, answer, error, writes, known } = all;
  return { store: () => storeOf(all), actions, answer, error, writes, known } as SweepOptions;
}

/** The result of a sweep, whether it resolves or rejects with it. */
export function resultOf(options: SweepOptions): Promise<SweepResult & { message?: string }> {
  return sweepRuntime(options).catch((error: unknown) => {
    if ('findings' in Object(error)) return error as SweepResult;
    throw error;
  });
}

export const sweep = (options?: Options) => resultOf(app(options));

/** The ids of the findings. It throws if nothing was swept, so that no look-alike passes unseen. */
export async function idsOf(options?: Options) {
  const { findings, message } = await sweep(options);
  if (message?.startsWith('Nothing was swept')) throw new Error(message);
  return findings.map(({ id }) => id);
}

/** Expects no finding, and a reason for that. */
export async function expectSkipped(options: Options, reason: string) {
  const { findings, skipped } = await sweep(options);
  expect(findings).toEqual([]);
  expect(skipped).toContainEqual({ action: 'save', reason: expect.stringContaining(reason) });
}
