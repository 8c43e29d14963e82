import { rmSync, symlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { startApiServer, type ApiServer } from './api-server';
import { NoteStore } from './note-store';
import { readIndex } from './package-index';
import { writeSamplePackages } from './sample-packages';

const top = JSON.stringify({
  version: '1.0.0',
  description: 'Uses leaf',
  license: 'MIT',
  dependencies: { '@scope/leaf': '1', absent: '1' },
});
const warnings: string[] = [];
let root: string;
let api: ApiServer;

beforeAll(async () => {
  root = writeSamplePackages({
    'node_modules/top/package.json': top,
    'node_modules/top/lib/index.js': '12345',
    'node_modules/top/node_modules/nested/package.json':
      '{ "description": { "odd": true }, "dependencies": null }',
    'node_modules/@scope/leaf/package.json': '\uFEFF{ "version": "2.0.0" }',
    'node_modules/broken/package.json': '{ "version": ',
    'node_modules/list/package.json': '[]',
    'outside/package.json': '{}',
  });
  symlinkSync(`${root}/outside`, `${root}/node_modules/linked`);
  symlinkSync(`${root}/outside`, `${root}/node_modules/top/linked`);
  api = await startApiServer(
    await readIndex(`${root}/node_modules`, (message) => warnings.push(message)),
  );
});
afterAll(async () => {
  await api.close();
  rmSync(root, { recursive: true });
});

const get = async (path: string): Promise<unknown> => (await fetch(api.url + path)).json();

it('listens on loopback', () => {
  expect(api.url).toMatch(/^http:\/\/127\.0\.0\.1:/);
});

it('skips a broken package.json with a warning, and takes odd ones as far as they go', async () => {
  expect(warnings).toEqual([
    expect.stringMatching(/^Skipped .*broken.package\.json: /),
    expect.stringMatching(/list.package\.json: It holds no object/),
  ]);
  expect(await get('/api/search?q=')).toMatchObject({
    total: 3,
    items: [
      { name: 'nested', description: '' },
      { name: 'top' },
      { name: '@scope/leaf', version: '2.0.0' },
    ],
  });
});

it('ranks a match in the name above one in the description', async () => {
  expect(await get('/api/search?q=%20LEAF')).toMatchObject({
    items: [{ name: '@scope/leaf' }, { name: 'top' }],
  });
});

it("gives dependencies, dependents and the size of a package's own files", async () => {
  expect(await get('/api/package?name=top')).toEqual({
    name: 'top',
    version: '1.0.0',
    description: 'Uses leaf',
    license: 'MIT',
    bytes: top.length + 5,
    dependencies: [
      { name: '@scope/leaf', installed: true },
      { name: 'absent', installed: false },
    ],
    dependents: [],
  });
  expect(await get('/api/package?name=@scope/leaf')).toMatchObject({ dependents: ['top'] });
});

it.each([
  '/api/package?name=../outside',
  '/api/package?name=top/lib',
  '/api/package?name=linked',
  '/api/package?name=constructor',
  '/top/package.json',
])('answers only for packages in its index: %s', async (path) => {
  expect((await fetch(api.url + path)).status).toBe(404);
});

it('streams a scan to its end', async () => {
  const events = (await (await fetch(`${api.url}/api/scan`)).text()).split('\n\n');
  expect(events.slice(2)).toEqual([
    `data: {"name":"top","bytes":${top.length + 5},"done":3,"total":3}`,
    'event: end\ndata:',
    '',
  ]);
});

it('stops a scan when the client leaves', async () => {
  const before = api.scans.measured;
  await (await fetch(`${api.url}/api/scan?slow`)).body!.cancel();
  while (api.scans.running) await sleep(5);
  expect(api.scans.measured - before).toBeLessThan(3);
});

const send = (method: string, path: string, text?: unknown, key = 'k') =>
  fetch(`${api.url}/api/${path}`, {
    method,
    body: JSON.stringify({ text }),
    headers: { 'Idempotency-Key': key },
  });

it('makes one note of a write that comes twice, and edits and deletes it by its id', async () => {
  const { id } = (await (await send('POST', 'notes?name=top', 'Mine')).json()) as { id: string };
  await send('PUT', `note?id=${id}`, 'Edited');
  await send('POST', 'notes?name=top', 'Mine');
  expect(await get('/api/notes?name=top')).toEqual([{ id, name: 'top', text: 'Edited' }]);
  await send('DELETE', `note?id=${id}`);
  expect((await send('DELETE', `note?id=${id}`)).status).toBe(200);
  expect(await get('/api/notes?name=top')).toEqual([]);
});

it.each<[string, string, unknown, number]>([
  ['POST', 'notes?name=top', 'x'.repeat(201), 422],
  ['POST', 'notes?name=top', 7, 422],
  ['POST', 'notes?name=absent', 'Mine', 404],
  ['POST', 'notes?name=top&failing', 'Mine', 503],
  ['PUT', 'note?id=absent', 'Mine', 404],
])('refuses a bad write by %s to %s', async (method, path, text, status) => {
  expect((await send(method, path, text, 'bad')).status).toBe(status);
  expect(await get('/api/notes?name=top')).toEqual([]);
});

it('keeps its notes, and the keys of their writes, in a file', () => {
  const file = `${root}/kept/notes.json`;
  const note = new NoteStore(file).add('top', 'Kept', 'key');
  const restarted = new NoteStore(file);
  restarted.add('top', 'Kept', 'key');
  expect(restarted.list('top')).toEqual([note]);
});
