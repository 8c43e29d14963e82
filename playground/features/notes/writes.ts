import { defineModule, defineReducer, ofType } from 'epic-runtime';
import { defineOutbox } from 'epic-runtime/persist';
import { distinctUntilChanged, map, skip } from 'rxjs';
import { createAction } from 'typesafe-actions';
import type { Note } from '../../api-types';
import type { Api } from '../../app/api-client';
import { apiRequest } from '../../app/api-request';
import { faults, serverBack } from '../faults/faults';
import { toServer, type IdState } from './ids';

const noteWrite = apiRequest
  .withTypes<{ dependencies: { api: Api }; state: IdState }>()
  // `refused` keeps what fails. Without this, the outbox would report it as unheard.
  .withDefaults({ onFailure: () => undefined });

export const addNote = noteWrite({
  name: 'addNote',
  requires: [faults],
  work: ({ name, text }: Note, context) => context.dependencies.api.addNote(name, text, context),
});

export const editNote = noteWrite({
  name: 'editNote',
  requires: [faults],
  work: ({ id, text }: Note, context) =>
    context.dependencies.api.editNote(toServer(context.state$.value, id), text, context),
});

export const deleteNote = noteWrite({
  name: 'deleteNote',
  requires: [faults],
  work: ({ id }: Note, context) =>
    context.dependencies.api.deleteNote(toServer(context.state$.value, id), context),
});

/** A write waits through an outage, a 503 and a reload. Only the server's refusal ends it unsent. */
export const outbox = defineOutbox({
  requests: [addNote, editNote, deleteNote],
  version: 2,
  // In version 1 a package had one note, with no id.
  migrate({ input }) {
    const { name, text } = input as Note;
    return { request: 'addNote', input: { id: `new-${name}-${text}`, name, text } };
  },
});

export const idsChanged = createAction('serverIds/changed')();

/** Learns each note's server id, and ends the outbox's wait when the server is back. */
export const serverIds = defineModule({
  name: 'serverIds',
  requires: [outbox],
  reducer: defineReducer<IdState['serverIds']>({}).handleAction(
    addNote.success,
    (ids, { payload, meta }) => ({ ...ids, [meta.input.id]: payload.id }),
  ),
  epics: {
    // It follows the state, since an id that another tab has learnt comes with no action.
    announce: (_action$, state$) =>
      state$.pipe(
        map((state) => state.serverIds),
        distinctUntilChanged(),
        skip(1),
        map(() => idsChanged()),
      ),
    retry: (action$) =>
      action$.pipe(
        ofType(serverBack),
        map(() => outbox.retry()),
      ),
  },
});
