import { composeRuntimes } from 'epic-runtime';
import { runList, useFakeTime } from '../query/set-up';
import { record } from './set-up';

const pass = useFakeTime();

it('shows each read as a request, and a watch as an action that was taken', () => {
  const { runtime, loaded, watch } = runList();
  const seen = record(runtime);
  loaded('a');
  watch('b');
  expect(seen.ended()).toMatchObject([{ outcome: 'success', lane: { module: 'list' } }]);
  expect(seen.running()).toMatchObject([{ action: { payload: 'b' } }]);
  expect(seen.entry('list/request').trace?.cause).toBe(seen.entry('list/watch').id);
});

it('lists the entries with their watchers, staleness and patches, under their member', () => {
  const { runtime, loaded, watch, write } = runList();
  const { recording } = record(composeRuntimes({ shop: runtime }));
  loaded('a');
  watch('a');
  write('a+y');
  loaded('b').stop();
  watch('c');
  recording.refresh();
  expect(recording.survey.queryEntries).toMatchObject([
    { store: 'shop', module: 'list', input: '"a"', data: ['x', 'y'], watchers: 2, patches: 1 },
    { input: '"b"', status: 'success', watchers: 0, isStale: false, patches: 0 },
    { input: '"c"', status: 'pending', watchers: 1, isStale: true, isFetching: true },
  ]);
});

it('is drawn again when an entry goes stale by age', () => {
  const { runtime, loaded } = runList();
  const { recording } = record(runtime);
  loaded();
  const redraws = [0, 59_999, 1].map((ms) => (pass(ms), recording.refresh()));
  expect([redraws, recording.survey.queryEntries[0]!.isStale]).toEqual([[true, false, true], true]);
});

it("names a change of a query's slice by the entry's input, among many entries", () => {
  const { runtime, loaded, write } = runList();
  for (const name of 'abcdefghijklmnopqrstuvwxyz') loaded(name);
  const seen = record(runtime);
  write('q+y');
  expect(
    seen.entry('append/request').changes.filter(({ path }) => path.startsWith('list')),
  ).toMatchObject([
    { path: 'list("q").data.1', before: 'nothing', after: '"y"' },
    { path: 'list("q").patches', after: '1' },
  ]);
});
