import { anyService, sweepRuntime } from 'epic-runtime/testing';
import { detail } from './features/detail/detail';
import { notes } from './features/notes/notes';
import { refused } from './features/notes/refused';
import { addNote, deleteNote, editNote } from './features/notes/writes';
import { scan, started } from './features/scan/scan';
import { results, search } from './features/search/search';

it('the sweep finds no fault, and skips nothing', async () => {
  const result = await sweepRuntime({
    modules: [search, detail, notes, refused, scan],
    dependencies: anyService(),
    actions: [
      ...[results, detail, notes].map(({ watch }) => watch),
      ...[addNote, editNote, deleteNote].map(({ request }) => request),
      started,
    ],
    writes: ({ name }) => name.endsWith('Note'),
  });
  expect(result).toEqual({ findings: [], skipped: [] });
});
