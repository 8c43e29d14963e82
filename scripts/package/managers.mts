// Each package manager installs the package into each kind of project, with the README's own line.
import assert from 'node:assert/strict';
import { copyFileSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, it } from 'node:test';
import { build, transform } from 'esbuild';
import { outputOf, Project, ROOT, run, TEMP } from './project.mjs';
import { ENTRIES_BUT_REACT, importing } from './sources.mjs';
import { binOf, STRICT, tsc, type Tool } from './tools.mjs';

interface Manager {
  readonly name: string;
  readonly tool?: Tool;
  /** Its command for adding packages, by which its line is found in the README. */
  readonly add: string;
  /** Yarn 4's way of laying packages out. Under `pnp` there is no node_modules. */
  readonly linker?: 'node-modules' | 'pnp';
}

const MANAGERS: Manager[] = [
  { name: 'npm', add: 'npm install' },
  { name: 'pnpm', tool: 'pnpm', add: 'pnpm add' },
  { name: 'Yarn 1', tool: 'Yarn 1', add: 'yarn add' },
  { name: 'Yarn 4', tool: 'Yarn 4', add: 'yarn add', linker: 'node-modules' },
  { name: "Yarn 4 with Plug'n'Play", tool: 'Yarn 4', add: 'yarn add', linker: 'pnp' },
  { name: 'Bun', tool: 'Bun', add: 'bun add' },
];

const KINDS = [
  { name: 'an empty project', redux: 5, has: [] },
  {
    name: 'a Redux 4 app',
    redux: 4,
    has: ['redux@^4.2.0', 'redux-observable@^2.0.0', 'rxjs@^7.8.0'],
  },
  {
    name: 'a Redux 5 app',
    redux: 5,
    has: ['redux@^5.0.0', 'redux-observable@^3.0.0-rc.3', 'rxjs@^7.8.0'],
  },
  { name: 'a Redux Toolkit app', redux: 5, has: ['@reduxjs/toolkit@^2.0.0'] },
];

const APP = 'scripts/package/programs/any-app.ts';
const LIBRARIES = ['epic-runtime', 'redux', 'redux-observable', 'rxjs', 'typesafe-actions'];

/** The README's Install section has a block of lines for Redux 5, and then one for Redux 4. */
function readmeLine({ add }: Manager, redux: number): string {
  const [, section = ''] = /^## Install\n(.*?)^## /ms.exec(readFileSync('README.md', 'utf8')) ?? [];
  const blocks = [...section.matchAll(/^```sh\n(.*?)^```$/gms)].map(([, block]) => block);
  const lines = blocks[redux === 5 ? 0 : 1]?.split('\n').filter((line) => line.includes(add));
  assert.equal(lines?.length, 1, `The README should have one "${add}" line for Redux ${redux}.`);
  return lines[0] ?? '';
}

/** Puts the manager on the PATH, and gives it npm's registry and a cache of its own. */
async function environmentOf({ name, tool, linker }: Manager): Promise<NodeJS.ProcessEnv> {
  if (!tool) return {};
  const registry = (await run(ROOT, ['npm', 'config', 'get', 'registry'])).trim();
  // Yarn 1 caches a tarball by its name and version, and would install an earlier run's.
  const cache = path.join(TEMP, 'caches', name.replaceAll(/\W+/g, '-'));
  const settings = {
    pnpm: { pnpm_config_registry: registry, pnpm_config_store_dir: cache, XDG_CACHE_HOME: cache },
    'Yarn 1': { YARN_REGISTRY: registry, YARN_CACHE_FOLDER: cache },
    'Yarn 4': {
      YARN_NPM_REGISTRY_SERVER: registry,
      YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
      YARN_GLOBAL_FOLDER: cache,
      YARN_NODE_LINKER: linker,
      YARN_ENABLE_TELEMETRY: '0',
      // It would ask a search service which packages need `@types`.
      YARN_TS_ENABLE_AUTO_TYPES: '0',
    },
    Bun: { BUN_CONFIG_REGISTRY: registry, BUN_INSTALL_CACHE_DIR: cache },
  };
  const PATH = `${await binOf(tool)}${path.delimiter}${process.env.PATH ?? ''}`;
  return { PATH, ...(settings as Partial<Record<Tool, NodeJS.ProcessEnv>>)[tool] };
}

/** Bundles the app for a browser. Returns the folders from which each library's files came. */
async function bundle(project: Project): Promise<string[][]> {
  const { metafile } = await build({
    absWorkingDir: project.folder,
    entryPoints: ['app.mts'],
    outfile: 'bundle.mjs',
    bundle: true,
    format: 'esm',
    metafile: true,
    logLevel: 'silent',
  });
  const files = Object.keys(metafile.inputs);
  return LIBRARIES.map((name) => {
    const folder = new RegExp(`^.*node_modules/${name}/(?!.*node_modules)`);
    return [...new Set(files.flatMap((file) => folder.exec(file) ?? []))];
  });
}

async function check(
  manager: Manager,
  kind: (typeof KINDS)[number],
  tarball: string,
): Promise<void> {
  const project = new Project(`${manager.name} ${kind.name}`, await environmentOf(manager));
  const add = manager.add.split(' ');
  const pnp = manager.linker === 'pnp';
  const node = pnp ? ['yarn', 'node'] : [process.execPath];

  // Only a compiler that Yarn has installed, and so patched, can read Plug'n'Play.
  const has = [...kind.has, ...(pnp ? ['typescript@~5.9.0'] : [])];
  if (has.length) await project.run(...add, ...has);
  copyFileSync(tarball, path.join(project.folder, path.basename(tarball)));
  await project.run('sh', '-c', readmeLine(manager, kind.redux));

  const versions =
    "['redux', 'redux-observable'].map((name) => parseInt(require(name + '/package.json').version)).join()";
  assert.deepEqual(await project.run(...node, '-p', versions), [kind.redux === 5 ? '5,3' : '4,2']);

  const own = kind.has.map((each) => each.replace(/@\^.*/, ''));
  const source = readFileSync(APP, 'utf8') + importing([...ENTRIES_BUT_REACT, ...own]);
  for (const [letter, format] of [
    ['m', 'esm'],
    ['c', 'cjs'],
  ] as const) {
    project.write(`app.${letter}ts`, source);
    project.write(`app.${letter}js`, (await transform(source, { loader: 'ts', format })).code);
    assert.deepEqual(await project.run(...node, `app.${letter}js`), outputOf(APP));
  }

  for (const folders of await bundle(project))
    assert.equal(folders.length, 1, folders.join(' and '));
  assert.deepEqual(await project.run(process.execPath, 'bundle.mjs'), outputOf(APP));

  // Redux Toolkit's own declarations don't compile with exact optional properties.
  const exact = ['--exactOptionalPropertyTypes', String(!own.includes('@reduxjs/toolkit'))];
  const args = [...exact, '--module', 'nodenext', '--noEmit', 'app.mts', 'app.cts'];
  if (pnp) await project.run('yarn', 'tsc', ...STRICT, '--skipDefaultLibCheck', ...args);
  else await tsc(project, 'TypeScript 7', ...args);
}

export function checkManagers(tarball: string): void {
  for (const manager of MANAGERS) {
    void describe(`the README's line for ${manager.name}`, { concurrency: 1 }, () => {
      // Plug'n'Play changes how files are found, and not which versions are chosen.
      const kinds = manager.linker === 'pnp' ? KINDS.filter((_, index) => index % 2) : KINDS;
      for (const kind of kinds) {
        void it(`gives ${kind.name} one copy of each library, which loads, bundles and type-checks`, () =>
          check(manager, kind, tarball));
      }
    });
  }
}
