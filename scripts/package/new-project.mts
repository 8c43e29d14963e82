import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { samplesOf } from '../../spec/docs/samples';
import { Project } from './project.mjs';
import { ENTRIES, importing } from './sources.mjs';
import { tsc, type Compiler } from './tools.mjs';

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

/** Installs the package alone into an empty project, and follows the README. */
export function checkNewProject(
  name: string,
  source: () => Promise<string>,
  compilers: readonly Compiler[],
): void {
  void describe(`an empty project that installs it from ${name}`, { concurrency: 1 }, () => {
    const project = new Project(name);

    void it('needs no flag, and gets Redux 5 with redux-observable 3, and no React', async () => {
      await project.run('npm', 'install', await source());
      await project.run('npm', 'ls', '--all');
      const copies = await Promise.all(
        ['redux', 'redux-observable', 'react'].map((each) => project.versionsOf(each)),
      );
      const majors = copies.map((versions) => versions.map((version) => parseInt(version)));
      assert.deepEqual(majors, [[5], [3], []]);
    });

    for (const compiler of compilers) {
      void it(`type-checks and runs the README's example from ESM and CommonJS, with ${compiler}`, async () => {
        for (const extension of ['mts', 'cts', 'ts']) {
          project.write(`example.${extension}`, readme?.source ?? '');
          project.write(`entries.${extension}`, importing(ENTRIES));
        }
        const bundler = ['--module', 'esnext', '--moduleResolution', 'bundler', '--noEmit'];
        await tsc(project, compiler, ...bundler, 'example.ts', 'entries.ts');
        const files = ['example.mts', 'example.cts', 'entries.mts', 'entries.cts'];
        await tsc(project, compiler, '--module', 'nodenext', ...files);
        for (const file of ['example.mjs', 'example.cjs']) {
          assert.deepEqual(await project.run(process.execPath, file), readme?.output);
        }
      });
    }

    void it('runs a module of the ESM build in a runtime of the CommonJS build', async () => {
      project.write('both.mjs', BOTH_BUILDS);
      assert.deepEqual(await project.run(process.execPath, 'both.mjs'), [
        'done',
        'false 2 { one: { data: 2 } }',
        'function function',
      ]);
    });
  });
}
