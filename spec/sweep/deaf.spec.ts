/* eslint-disable @typescript-eslint/no-unsafe-call, @typescript-eslint/no-unsafe-member-access, @typescript-eslint/no-unsafe-return -- the apps are as loose as JavaScript ones */
import { combineEpics, ofType } from 'redux-observable';
import * as rx from 'rxjs';
import {
  careful,
  ended,
  failed,
  idsOf,
  onSave,
  put,
  reducerOf,
  saved,
  type Epic,
  type Loose,
  type Options,
} from './set-up';

const calling = onSave(put);
const outerCatch: Epic = (...given) => calling(...given).pipe(ended());
const unless = (isBlocked: (notes: Loose) => boolean) =>
  onSave((action, services, state$) =>
    isBlocked(state$.value.notes) ? [] : put(action, services).pipe(ended()),
  );

it.each<[string, Options]>([
  ['a catchError on the outer stream', { epic: outerCatch }],
  [
    'the same, for an action that is given whole',
    { epic: outerCatch, actions: [{ type: 'save', payload: 7 }] },
  ],
  [
    'the same, behind a debounce and distinctUntilChanged',
    {
      reducer: reducerOf({}, {}),
      epic: ((action$, _, { api }) =>
        action$.pipe(
          ofType('save'),
          rx.map(({ payload }) => payload),
          rx.debounceTime(300),
          rx.distinctUntilChanged(),
          rx.switchMap((text) => api.find(text)),
          ended(),
        )) satisfies Epic,
    },
  ],
  [
    'the same, while another epic still makes a call of its own',
    {
      epic: combineEpics<Loose>(
        outerCatch,
        onSave((_, { stats }) =>
          stats.count().pipe(
            rx.ignoreElements(),
            rx.catchError(() => []),
          ),
        ),
      ),
    },
  ],
  [
    'the same, while a poll goes on in the background',
    {
      epic: combineEpics<Loose>(outerCatch, (_: unknown, __: unknown, { api }: Loose) =>
        rx.interval(500).pipe(
          rx.mergeMap(() => api.put()),
          rx.ignoreElements(),
        ),
      ),
    },
  ],
  [
    'an exhaustMap whose stream never ends after a failure',
    {
      epic: onSave(
        (action, services) =>
          put(action, services).pipe(
            rx.map(saved),
            rx.catchError(() => rx.NEVER.pipe(rx.startWith(failed()))),
          ),
        rx.exhaustMap,
      ),
    },
  ],
])('finds %s', async (_, options) => {
  expect(await idsOf(options)).toEqual(['deaf save']);
});

it.each<[string, Options]>([
  [
    'an outer catchError that subscribes again',
    {
      epic: ((...given) =>
        calling(...given).pipe(
          rx.map(saved),
          rx.catchError((_, again$) => again$.pipe(rx.startWith(failed()))),
        )) satisfies Epic,
    },
  ],
  [
    'an epic that is meant to run once',
    {
      epic: ((...given) => careful(...given).pipe(rx.take(1))) satisfies Epic,
      reducer: reducerOf({}, {}),
    },
  ],
  [
    'an app that the failure has locked',
    {
      epic: unless(({ isLocked }) => isLocked),
      reducer: reducerOf({}, { failed: { isLocked: true } }),
    },
  ],
  [
    'an app that loads only once',
    {
      epic: unless(({ isLoaded }) => isLoaded),
      reducer: reducerOf({}, { saved: { isLoaded: true } }),
    },
  ],
  [
    'a pause of two minutes after a failure',
    {
      epic: onSave(
        (action, services) =>
          put(action, services).pipe(
            rx.map(saved),
            rx.catchError(() =>
              rx.timer(120_000).pipe(rx.ignoreElements(), rx.startWith(failed())),
            ),
          ),
        rx.exhaustMap,
      ),
    },
  ],
  [
    'a patient retry, which holds later actions up',
    {
      epic: onSave(
        (action, services) =>
          put(action, services).pipe(
            rx.retry({ delay: (_, tries) => rx.timer(1000 * 3 ** tries) }),
            ended(),
          ),
        rx.exhaustMap,
      ),
    },
  ],
  [
    'a change to another server after a failure',
    {
      epic: ((action$, state$, { api }) => {
        let server = api.main;
        return onSave(() => server.put().pipe(ended(() => void (server = api.spare))))(
          action$,
          state$,
          {},
        );
      }) satisfies Epic,
    },
  ],
])('passes %s', async (_, options) => {
  expect(await idsOf(options)).toEqual([]);
});

it('calls a flag that blocks the next action stuck, and not deaf', async () => {
  const epic = onSave((action, services, state$) =>
    state$.value.notes.isSaving
      ? []
      : put(action, services).pipe(ended(), rx.startWith({ type: 'began' })),
  );
  const reducer = reducerOf({}, { began: { isSaving: true }, saved: { isSaving: false } });
  expect(await idsOf({ epic, reducer })).toEqual(['stuck save notes.isSaving']);
});
