import { anyService, sweepRuntime } from 'epic-runtime/testing';
import { detail, load } from './features/detail/detail';
import { scan, started } from './features/scan/scan';
import { find, search, typed } from './features/search/search';

it('the sweep finds no fault, and skips nothing', async () => {
  const result = await sweepRuntime({
    modules: [search, detail, scan],
    dependencies: anyService(),
    actions: [typed, find.request, load.request, started],
  });
  expect(result).toEqual({ findings: [], skipped: [] });
});
