import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createStorage } from 'unstorage';
import files from 'unstorage/drivers/fs-lite';
import { fail } from '../support/fixtures';
import { list, openTab } from './lists';
import { memoryStorage, record } from './set-up';

afterEach(() => jest.useRealTimers());

it('serves a store that parses what it reads', async () => {
  const storage = createStorage();
  const tab = await openTab(storage);
  await tab.save('milk');
  await tab.save('eggs');
  expect([(await openTab(storage)).items(), await storage.getKeys(), tab.messages()]).toEqual([
    ['milk', 'eggs'],
    ['app:list'],
    [],
  ]);
});

it("keeps a damaged record in unstorage's files, once the keys are encoded", async () => {
  const base = mkdtempSync(join(tmpdir(), 'records-'));
  try {
    const store = createStorage({ driver: files({ base }) });
    await store.setItem('app%3Alist', 'damaged');
    const tab = await openTab({
      getItem: (key) => store.getItem(encodeURIComponent(key)),
      setItem: (key, text) => store.setItem(encodeURIComponent(key), text),
      removeItem: (key) => store.removeItem(encodeURIComponent(key)),
    });
    await tab.save('milk');
    expect(await store.getItem('app%3Alist%3Abackup%3A1')).toBe('damaged');
  } finally {
    rmSync(base, { recursive: true });
  }
});

it('reports a storage that throws as it is mentioned, and the app goes on', async () => {
  const tab = await openTab(() => fail('denied'));
  await expect(tab.save('milk')).rejects.toThrow('denied');
  expect([tab.items(), tab.messages()[0]]).toEqual([
    ['milk'],
    expect.stringMatching(/read.*denied/),
  ]);
});

describe('delays', () => {
  const DAYS_30 = 30 * 24 * 3600_000;
  beforeEach(() => jest.useFakeTimers());

  it.each([undefined, 50, DAYS_30])('give up a read after readTimeout: %s', async (readTimeout) => {
    const storage = { ...memoryStorage(), getItem: () => new Promise(() => undefined) };
    const opened = jest.fn();
    const opening = openTab(storage, { readTimeout }).finally(opened);
    await jest.advanceTimersByTimeAsync((readTimeout ?? 10_000) - 1);
    expect(opened).not.toHaveBeenCalled();
    await jest.advanceTimersByTimeAsync(1);
    expect((await opening).messages()).toEqual([expect.stringMatching(/no answer.*not be overw/)]);
  });

  it.each([5, DAYS_30])('write after writeDelay: %s', async (writeDelay) => {
    const storage = memoryStorage();
    (await openTab(storage, { writeDelay })).add('milk');
    jest.advanceTimersByTime(writeDelay - 1);
    expect(storage.contents()).toEqual({});
    jest.advanceTimersByTime(1);
    expect(storage.contents()).toEqual({ 'app:list': record(['milk']) });
  });

  it.each<[object, RegExp]>([
    [{ writeDelay: -1 }, /writeDelay/],
    [{ writeDelay: NaN }, /writeDelay/],
    [{ readTimeout: '5' }, /readTimeout/],
    [{ sync: 'yes' }, /sync to be true or false/],
  ])('and switches are checked: %j', async (options, message) => {
    await expect(openTab(memoryStorage(), options)).rejects.toThrow(message);
  });
});

describe('a storage with little room', () => {
  function withRoom(characters: number, initial: Record<string, string>) {
    const storage = memoryStorage(initial);
    storage.setItem.mockImplementation((key, text) => {
      if (Object.values({ ...storage.contents(), [key]: text }).join('').length > characters) {
        throw new DOMException('No room', 'QuotaExceededError');
      }
      return storage.items.set(key, text);
    });
    return storage;
  }
  const damaged = 'x'.repeat(600);

  it('gets the backup after the new record, if they only fit in that order', async () => {
    const storage = withRoom(1000, { 'app:list': damaged });
    await (await openTab(storage)).save('tea');
    expect(storage.contents()).toEqual({
      'app:list': record(['tea']),
      'app:list:backup:1': damaged,
    });
  });

  it("gives up a backup that can't fit, and says so", async () => {
    const storage = withRoom(610, { 'app:list': damaged });
    const tab = await openTab(storage);
    await tab.save('tea');
    expect(storage.contents()).toEqual({ 'app:list': record(['tea']) });
    expect(tab.messages()[1]).toMatch(
      /backup of 600 characters couldn't be stored, and is given up/,
    );
  });

  it('gives up earlier backups for a record that then fits, and only then', async () => {
    const storage = withRoom(1000, { 'app:list:backup:1': damaged });
    const tab = await openTab(storage, {}, [list]);
    await tab.save('a'.repeat(500));
    expect([Object.keys(storage.contents()), tab.messages()]).toEqual([
      ['app:list'],
      [expect.stringMatching(/given up: "app:list:backup:1"/)],
    ]);
    storage.items.set('app:list:backup:1', 'small');
    await expect(tab.save('b'.repeat(500))).rejects.toThrow('No room');
    expect(storage.items.get('app:list:backup:1')).toBe('small');
  });

  it('gives up a backup that fails three times for any other reason', async () => {
    const storage = memoryStorage({ 'app:list': damaged });
    storage.setItem.mockImplementation((key, text) =>
      key.includes('backup') ? fail('no') : storage.items.set(key, text),
    );
    const tab = await openTab(storage);
    await expect(tab.save('tea')).rejects.toThrow('no');
    await expect(tab.saved.flush()).rejects.toThrow('no');
    await tab.saved.flush();
    expect(storage.contents()).toEqual({ 'app:list': record(['tea']) });
  });

  it('replaces the last backup when all 100 keys are taken', async () => {
    const backups = Array.from({ length: 100 }, (_, n) => [`app:list:backup:${n + 1}`, `${n}`]);
    const storage = memoryStorage({ ...Object.fromEntries(backups), 'app:list': damaged });
    const tab = await openTab(storage);
    await tab.save('tea');
    expect(storage.items.get('app:list:backup:100')).toBe(damaged);
    expect(tab.messages()[1]).toMatch(/All 100 backup keys/);
  });
});
