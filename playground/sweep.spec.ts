import { anyService, sweepRuntime } from 'epic-runtime/testing';
import { detail } from './features/detail/detail';
import { saveNote } from './features/notes/notes';
import { scan, started } from './features/scan/scan';
import { find, search, typed } from './features/search/search';

it('the sweep finds no fault, and skips nothing', async () => {
  const result = await sweepRuntime({
    modules: [search, detail, saveNote, scan],
    dependencies: anyService(),
    actions: [typed, find.request, detail.watch, saveNote.request, started],
    writes: ({ name }) => name === 'api.saveNote',
  });
  expect(result).toEqual({ findings: [], skipped: [] });
});
