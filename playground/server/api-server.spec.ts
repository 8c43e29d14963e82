import { rmSync, symlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { startApiServer, type ApiServer } from './api-server';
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
    hits: [
      { name: 'nested', description: '' },
      { name: 'top' },
      { name: '@scope/leaf', version: '2.0.0' },
    ],
  });
});

it('ranks a match in the name above one in the description', async () => {
  expect(await get('/api/search?q=%20LEAF')).toMatchObject({
    hits: [{ name: '@scope/leaf' }, { name: 'top' }],
  });
});

it("gives dependencies, dependents and the size of a package's own files", async () => {
  expect(await get('/api/package?name=top')).toEqual({
    name: 'top',
    note: '',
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

it('keeps a note that is put, and refuses one that is too long or for no package', async () => {
  const save = async (query: string, method = 'PUT') =>
    (await fetch(`${api.url}/api/note?${query}`, { method })).status;
  expect([
    await save('name=top&text=Mine'),
    await save(`name=top&text=${'x'.repeat(201)}`),
    await save('name=top&text=Lost&failing'),
    await save('name=top&text=Read', 'GET'),
    await save('name=absent&text=Mine'),
  ]).toEqual([200, 400, 503, 404, 404]);
  expect(await get('/api/package?name=top')).toMatchObject({ note: 'Mine' });
});
