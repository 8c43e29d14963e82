/* eslint-disable @typescript-eslint/no-unsafe-call, @typescript-eslint/no-unsafe-member-access, @typescript-eslint/no-unsafe-return -- the apps are as loose as JavaScript ones */
import { combineEpics } from 'redux-observable';
import * as rx from 'rxjs';
import {
  careful,
  ended,
  expectSkipped,
  forgetful,
  idsOf,
  onSave,
  put,
  reducerOf,
  saved,
  sweep,
  type Loose,
  type Options,
} from './set-up';

/** The slice is `off` at first and after a success, and `on` from the save. */
const flipping = (off: object, on: object, afterFailure: object = {}) => ({
  reducer: reducerOf(off, { save: on, saved: off, failed: afterFailure }),
});
const piping = (operator: rx.OperatorFunction<Loose, unknown>) =>
  onSave((action, services) => put(action, services).pipe(operator));

it.each<[string, object, object]>([
  ['isDisabling', { isDisabling: false }, { isDisabling: true }],
  ['busy', { busy: false }, { busy: true }],
  ['isBooking', {}, { isBooking: true }],
  ['save_in_progress', { save_in_progress: false }, { save_in_progress: true }],
  ['requestsInFlight', { requestsInFlight: 0 }, { requestsInFlight: 1 }],
  ['deletingIds', { deletingIds: [] }, { deletingIds: [7] }],
  ['deletingId', { deletingId: null }, { deletingId: 'a7' }],
  ['updating', { updating: new Set() }, { updating: new Set([7]) }],
  ['saving', { saving: {} }, { saving: { 7: true } }],
  ['loading.list', { loading: { list: false } }, { loading: { list: true } }],
  ['status', { status: 'idle' }, { status: 'loading' }],
  ['saveStatus', { saveStatus: 'NONE' }, { saveStatus: 'REQUEST' }],
  ['phase', { phase: 'idle' }, { phase: 'started' }],
  ['syncState', { syncState: 'DONE' }, { syncState: 'IN_PROGRESS' }],
  ['loading', { loading: 'idle' }, { loading: 'pending' }],
  ['items.0.isSaving', { items: [{ isSaving: false }] }, { items: [{ isSaving: true }] }],
])('finds a busy value at %s', async (path, off, on) => {
  const reducer = reducerOf(off, {
    save: on,
    saved: { ...Object.fromEntries(Object.keys(on).map((key) => [key, undefined])), ...off },
  });
  expect(await idsOf({ reducer })).toEqual([`stuck save notes.${path}`]);
});

it.each<[string, Options]>([
  [
    'a failure that is swallowed',
    {
      epic: piping(
        rx.pipe(
          rx.map(saved),
          rx.catchError(() => []),
        ),
      ),
    },
  ],
  [
    'a flag that stays after the last retry',
    { reducer: forgetful, epic: piping(rx.pipe(rx.retry({ count: 3, delay: 2000 }), ended())) },
  ],
  [
    'a flag that stays while a poll goes on',
    {
      reducer: forgetful,
      epic: combineEpics<Loose>(careful, (_: unknown, __: unknown, { api }: Loose) =>
        rx.interval(5000).pipe(
          rx.mergeMap(() => api.ping()),
          rx.ignoreElements(),
        ),
      ),
    },
  ],
  [
    'one flag of two',
    flipping(
      { isSaving: false, isLoading: false },
      { isSaving: true, isLoading: true },
      { isLoading: false },
    ),
  ],
])('finds %s', async (_, options) => {
  expect(await idsOf(options)).toEqual(['stuck save notes.isSaving']);
});

it.each<[string, Options]>([
  [
    'a status that turns to failed',
    flipping({ loading: 'idle' }, { loading: 'pending' }, { loading: 'failed' }),
  ],
  [
    'a status that is a number',
    flipping({ loadingState: 0 }, { loadingState: 1 }, { loadingState: 2 }),
  ],
  [
    'an editor that stays open',
    flipping({ isEditing: false, mode: 'view' }, { isEditing: true, mode: 'editing' }),
  ],
  [
    'nouns in -ing',
    flipping(
      { rating: 0, warning: '', booking: null },
      { rating: 4, warning: 'Slow', booking: { seats: 2 } },
    ),
  ],
  ['a flight', flipping({ flight: null }, { flight: 'XY7' })],
  [
    'changes that are kept for another try',
    flipping(
      { pendingChanges: [], pendingEmail: '' },
      { pendingChanges: [1], pendingEmail: 'a@b' },
    ),
  ],
  ['a count of tries', flipping({ loadingAttempts: 0 }, { loadingAttempts: 1 })],
  [
    'an item that is marked as failed',
    flipping({ pending: [] }, { pending: [{ id: 1 }] }, { pending: [{ id: 1, isLate: true }] }),
  ],
  ['a flag that a success leaves too', { reducer: reducerOf({}, { save: { isSyncing: true } }) }],
  [
    'a slice whose name ends in -ing',
    { reducer: { publishing: flipping({ isTouched: false }, { isTouched: true }).reducer.notes } },
  ],
  [
    'a retry that goes on, with a wait',
    { reducer: forgetful, epic: piping(rx.pipe(rx.retry({ delay: 20_000 }), ended())) },
  ],
  [
    'a retry every two minutes',
    { reducer: forgetful, epic: piping(rx.pipe(rx.retry({ delay: 120_000 }), ended())) },
  ],
  [
    'a flag that a timer clears',
    {
      reducer: forgetful,
      epic: combineEpics<Loose>(
        careful,
        onSave(() => rx.timer(30_000).pipe(rx.map(saved))),
      ),
    },
  ],
  [
    'a flag that a background poll clears',
    {
      reducer: forgetful,
      epic: combineEpics<Loose>(careful, () => rx.interval(45_000).pipe(rx.map(saved))),
    },
  ],
  [
    'a retry that waits for the network',
    {
      reducer: forgetful,
      epic: onSave((action, services) =>
        put(action, services).pipe(
          rx.retry({ delay: () => services.online$ as rx.Observable<unknown> }),
          ended(),
        ),
      ),
    },
  ],
  [
    'a pause that the error was to give',
    {
      epic: piping(
        rx.pipe(
          rx.retry({
            count: 1,
            delay: (error: { seconds: number }) => rx.timer(error.seconds * 1000),
          }),
          ended(),
        ),
      ),
    },
  ],
])('passes %s', async (_, options) => {
  expect(await idsOf(options)).toEqual([]);
});

it('skips an id that stays beside a flag which is cleared', () =>
  expectSkipped(
    flipping(
      { isDeleting: false, deletingId: null },
      { isDeleting: true, deletingId: 7 },
      { isDeleting: false },
    ),
    'A flag beside it is cleared',
  ));

it('notes a flag that only a failure clears', () =>
  expectSkipped(
    { reducer: reducerOf({}, { save: { isSaving: true }, failed: { isSaving: false } }) },
    'When every call succeeds, notes.isSaving stays true, though a failure clears it.',
  ));

it('reports only the crash where a throw leaves a flag', async () => {
  expect(await idsOf({ epic: piping(rx.map(saved)) })).toEqual(['crash save']);
});

it('gives the path and the call', async () => {
  const { findings } = await sweep({ reducer: forgetful });
  expect(findings).toMatchObject([
    { rule: 'stuck', path: 'notes.isSaving', call: { name: 'api.put' } },
  ]);
});
