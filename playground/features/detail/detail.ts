import { defineQuery } from 'epic-runtime/query';
import type { Note } from '../../api-types';
import type { Api } from '../../app/api-client';
import { apiRequest } from '../../app/api-request';
import { faults } from '../faults/faults';

const apiQuery = defineQuery.withTypes<{ dependencies: { api: Api } }>();

/** With `'latest'`, one package's notes reach the server in order, and the last one wins. */
export const saveNote = apiRequest({
  name: 'saveNote',
  requires: [faults],
  key: (note: Note) => note.name,
  concurrency: 'latest',
  timeout: 10_000,
  work: (note: Note, { dependencies, state$, signal }) =>
    dependencies.api.saveNote(note, state$.value.faults, signal),
});

/** The packages that were opened lately. A note shows at once, and goes again if it isn't saved. */
export const detail = apiQuery({
  name: 'detail',
  requires: [faults],
  timeout: 10_000,
  work: (name: string, { dependencies, state$, signal }) =>
    dependencies.api.detail(name, state$.value.faults, signal),
}).changedBy(
  saveNote,
  (data, { text }) => ({ ...data, note: text }),
  (note, name) => note.name === name,
);
