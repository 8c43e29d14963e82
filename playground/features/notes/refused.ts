import { defineModule, defineReducer } from 'epic-runtime';
import { createAction } from 'typesafe-actions';
import type { Note } from '../../api-types';
import { addNote, editNote } from './writes';

export interface RefusedNote extends Note {
  readonly reason: string;
}

export const dismissed = createAction('refused/dismissed')<Note>();

const without = (all: readonly RefusedNote[], note: Note): RefusedNote[] =>
  all.filter(({ id, text }) => id !== note.id || text !== note.text);

/** A refusal may come on a later visit, so its text is stored until the user has dismissed it. */
export const refused = defineModule({
  name: 'refused',
  reducer: defineReducer<readonly RefusedNote[]>([])
    .handleAction([addNote.failure, editNote.failure], (all, { payload, meta: { input } }) => [
      // An ending can come twice.
      ...without(all, input),
      { ...input, reason: payload.message },
    ])
    .handleAction(dismissed, (all, { payload }) => without(all, payload)),
});
