// Uses the package as a stranger would: installed outside the checkout, from a tarball and from git.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { after, describe, it } from 'node:test';
import { pathToFileURL } from 'node:url';
import { samplesOf } from '../spec/docs/samples';

const ROOT = process.cwd();
const TEMP = mkdtempSync(path.join(tmpdir(), 'epic-runtime-'));
after(() => rmSync(TEMP, { recursive: true, force: true }));

function run(folder: string, command: string, ...args: string[]): string {
  try {
    return execFileSync(command, args, { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
  } catch (cause) {
    const { message, stdout = '' } = cause as Error & { stdout?: string };
    throw new Error(`${message}\n${stdout}`, { cause });
  }
}

function tarball(): string {
  run(ROOT, 'npm', 'pack', '--pack-destination', TEMP);
  return path.join(TEMP, readdirSync(TEMP).find((name) => name.endsWith('.tgz')) ?? '');
}

/** A repository of the working tree, so that uncommitted changes are checked too. */
function gitUrl(): string {
  const repository = path.join(TEMP, 'repository');
  const files = run(
    ROOT,
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  ).split('\0');
  for (const file of files.filter((name) => name && existsSync(name)))
    cpSync(file, path.join(repository, file));
  run(repository, 'git', 'init');
  run(repository, 'git', 'add', '.');
  run(
    repository,
    'git',
    '-c',
    'user.name=check',
    '-c',
    'user.email=check@example.invalid',
    'commit',
    '-m',
    'Check',
  );
  return `git+${pathToFileURL(repository).href}`;
}

const [readme] = samplesOf('README.md');
assert.ok(readme);

const BOTH_BUILDS = `
  import { createRequire } from 'node:module';
  import { asyncEpic, composeRuntimes, createEffect, defineModule, defineReducer, ofType } from 'epic-runtime';
  import { expectRuntime } from 'epic-runtime/testing';
  import { openPersistence } from 'epic-runtime/persist';
  import { map } from 'rxjs';
  import { createAsyncAction } from 'typesafe-actions';

  const require = createRequire(import.meta.url);
  const { createRuntime, defineModule: theirs } = require('epic-runtime');
  const load = createAsyncAction('load', 'loaded', 'failed')();
  const done = createEffect('done')();
  const data = defineModule({
    name: 'data',
    reducer: defineReducer(0).handleAction(load.success, (_, { payload }) => payload),
    epics: {
      load: asyncEpic(load, (n) => n + 1),
      tell: (action$) => action$.pipe(ofType(load.success), map(() => done())),
    },
  });
  const app = composeRuntimes({ one: createRuntime({ modules: [data] }) });
  app.effect$.subscribe(({ type }) => console.log(type));
  console.log(theirs === defineModule, await app.request(load, 1), app.getState());

  for (const test of [expectRuntime, require('epic-runtime/testing').expectRuntime]) {
    test({ modules: [data], actions: ['a', { a: load.request(1) }], expectedActions: ['(sd)', { s: load.success(2), d: done() }] });
  }
  console.log(typeof openPersistence, typeof require('epic-runtime/persist').openPersistence);
`;
const OTHER_ENTRIES = ['testing', 'react', 'persist']
  .map((name) => `export * from 'epic-runtime/${name}';\n`)
  .join('');

function checkInstall(name: string, source: () => string): void {
  const app = path.join(TEMP, name);
  const write = (file: string, text: string): void => writeFileSync(path.join(app, file), text);

  void describe(`installed from ${name}`, () => {
    void it('needs no flag, and brings no React', () => {
      mkdirSync(app);
      write('package.json', '{ "private": true }');
      run(app, 'npm', 'install', source());
      assert.equal(existsSync(path.join(app, 'node_modules/react')), false);
    });

    for (const typescript of ['typescript-5.4', 'typescript']) {
      const tsc = (...args: string[]): string =>
        run(
          app,
          process.execPath,
          path.join(ROOT, 'node_modules', typescript, 'bin/tsc'),
          '--strict',
          '--target',
          'es2022',
          ...args,
        );

      void it(`type-checks and runs the README's example from ESM and CommonJS, with ${typescript}`, () => {
        for (const extension of ['mts', 'cts', 'ts']) {
          write(`example.${extension}`, readme?.source ?? '');
          write(`entries.${extension}`, OTHER_ENTRIES);
        }
        tsc(
          '--module',
          'esnext',
          '--moduleResolution',
          'bundler',
          '--noEmit',
          'example.ts',
          'entries.ts',
        );
        tsc('--module', 'nodenext', 'example.mts', 'example.cts', 'entries.mts', 'entries.cts');
        for (const file of ['example.mjs', 'example.cjs']) {
          assert.deepEqual(run(app, process.execPath, file).trimEnd().split('\n'), readme?.output);
        }
      });
    }

    void it('runs a module of the ESM build in a runtime of the CommonJS build', () => {
      write('both.mjs', BOTH_BUILDS);
      assert.equal(
        run(app, process.execPath, 'both.mjs'),
        'done\nfalse 2 { one: { data: 2 } }\nfunction function\n',
      );
    });
  });
}

const packed = tarball();
void it('passes publint', () => void run(ROOT, 'npx', 'publint', 'run', packed, '--strict'));
void it('passes @arethetypeswrong/cli', () => void run(ROOT, 'npx', 'attw', packed));
checkInstall('a tarball', () => packed);
checkInstall('git', gitUrl);
