// A query's record with times. Its three books were read two days apart, from 1 January 2026.
import { readFileSync } from 'node:fs';
import { memoryStorage } from '../set-up';
import { openLibrary } from './library-app';

const text = readFileSync(`${__dirname}/../fixtures/query-answers-1.json`, 'utf8');
afterEach(() => jest.restoreAllMocks());

it.each([
  [6, [0, 1, 2]],
  [9, [1, 2]],
])('on %s January, it opens with the books that were watched within a week', async (day, ids) => {
  jest.spyOn(Date, 'now').mockReturnValue(Date.UTC(2026, 0, day));
  const storage = memoryStorage(JSON.parse(text) as Record<string, string>) as unknown as Storage;
  const fail = () => Promise.reject(new Error('Offline'));
  const { book, runtime, saved, reports } = await openLibrary(storage, { read: fail, write: fail });
  await saved.close();
  const books = [0, 1, 2].flatMap((id) => book.entry(runtime.getState(), { id }).data ?? []);
  runtime.dispose();
  expect([books, reports]).toEqual([
    ids.map((id) => ({ title: `Bücher 📚 ${id}`, notes: [] })),
    [],
  ]);
});
