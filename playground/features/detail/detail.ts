import { defineQuery } from 'epic-runtime/query';
import type { Api } from '../../app/api-client';
import { faults } from '../faults/faults';
import { saveNote } from '../notes/notes';

const apiQuery = defineQuery.withTypes<{ dependencies: { api: Api } }>();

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
