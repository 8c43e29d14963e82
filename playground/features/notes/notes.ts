import { from, map, type Observable } from 'rxjs';
import { createAction } from 'typesafe-actions';
import type { Note } from '../../api-types';
import type { Api } from '../../app/api-client';
import { apiQuery } from '../../app/api-request';
import { faults, serverBack } from '../faults/faults';
import { isTwin, withOwnId, type IdState } from './ids';
import { addNote, deleteNote, editNote, idsChanged, serverIds } from './writes';

/** The socket tells of these, whoever made the change. */
export const noteSaved = createAction('notes/saved')<Note>();
export const noteDeleted = createAction('notes/deleted')<Note>();

// Each patch is harmless on a list that has its change already.
const replace = (list: Note[], note: Note): Note[] =>
  list.map((each) => (each.id === note.id ? note : each));
const save = (list: Note[], note: Note): Note[] =>
  list.some(({ id }) => id === note.id) ? replace(list, note) : [note, ...list];
const without = (list: Note[], note: Note): Note[] => list.filter(({ id }) => id !== note.id);
const isAbout = (note: Note, name: string): boolean => note.name === name;

/** Each package's notes, newest first. */
export const notes = apiQuery
  .withTypes<{ dependencies: { api: Api }; state: IdState }>()({
    name: 'notes',
    requires: [faults, serverIds],
    work: (name: string, context): Observable<Note[]> =>
      from(context.dependencies.api.notes(name, context)).pipe(
        map((answer) => toShown(context.state$.value, name, answer)),
      ),
  })
  .changedBy(addNote, save, isAbout)
  .changedBy(editNote, replace, isAbout)
  .changedBy(deleteNote, without, isAbout)
  .updatedBy(
    noteSaved,
    (list, { payload }) => save(list, payload),
    ({ payload }, name) => isAbout(payload, name),
  )
  .updatedBy(
    noteDeleted,
    (list, { payload }) => without(list, payload),
    ({ payload }, name) => isAbout(payload, name),
  )
  .staleOn([idsChanged, serverBack]);

/** Notes from the server, with their own ids, and without the twins of those that are queued. */
export function toShown(state: IdState, name: string, given: readonly Note[]): Note[] {
  const shown = notes.entry(state, name).data;
  return given
    .map((note) => withOwnId(state.serverIds, note))
    .filter((note) => !isTwin(state, note, shown));
}
