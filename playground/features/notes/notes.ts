import { defineModule, ofType } from 'epic-runtime';
import { defineOutbox } from 'epic-runtime/persist';
import { filter, map } from 'rxjs';
import type { Note } from '../../api-types';
import { apiRequest } from '../../app/api-request';
import { faults, faultsSet } from '../faults/faults';

/** Saving a note twice does no harm, so the server needs no idempotency key. */
export const saveNote = apiRequest({
  name: 'saveNote',
  requires: [faults],
  concurrency: 'concat',
  timeout: 10_000,
  work: (note: Note, { dependencies, state$, signal }) =>
    dependencies.api.saveNote(note, state$.value.faults, signal),
  key: (note) => note.name,
});

/** A note waits for as long as no answer comes. An answer with an error's status is final. */
export const outbox = defineOutbox({
  requests: [saveNote],
  isTemporary: (error) => !('code' in Object(error)),
});

/** The switch stands for the browser's `online` event, which the outbox hears by itself. */
export const notes = defineModule({
  name: 'notes',
  requires: [outbox],
  epic: (action$) =>
    action$.pipe(
      ofType(faultsSet),
      filter(({ payload }) => payload.offline === false),
      map(() => outbox.retry()),
    ),
});
