// Uses the package as a stranger would: installed outside the checkout, from a tarball and from git,
// with each package manager, and into projects that have the oldest and the newest peers.
import assert from 'node:assert/strict';
import path from 'node:path';
import { describe, it } from 'node:test';
import { checkExistingProject } from './package/existing-project.mjs';
import { checkManagers } from './package/managers.mjs';
import { checkMetro } from './package/metro.mjs';
import { checkNewProject } from './package/new-project.mjs';
import { checkOlderApp } from './package/older-app.mjs';
import { checkOptionalPeers } from './package/optional-peers.mjs';
import { Project, ROOT, run } from './package/project.mjs';
import { gitUrl, tarball } from './package/sources.mjs';
import { binOf, COMPILERS } from './package/tools.mjs';

const OLDEST = [
  'redux@4.2.0',
  'redux-observable@2.0.0',
  'rxjs@7.8.0',
  'typesafe-actions@5.1.0',
  'react@18.0.0',
  'react-dom@18.0.0',
  'react-redux@8.0.0',
  '@types/react@18',
  '@types/react-dom@18',
];
const NEWEST = [
  'redux@5',
  'redux-observable@^3.0.0-rc.3',
  'rxjs@7',
  'typesafe-actions@5',
  'react@19',
  'react-dom@19',
  'react-redux@9',
  '@types/react@19',
  '@types/react-dom@19',
];

const packed = await tarball();

// Installs mostly wait for the network, so a few run at once. The slowest start first.
void describe('the package', { concurrency: 3 }, () => {
  // Its files are the tarball's, so one compiler is enough.
  checkNewProject('git', gitUrl, ['TypeScript 7']);
  checkMetro(packed);
  checkManagers(packed);
  checkNewProject('a tarball', () => Promise.resolve(packed), COMPILERS);
  checkExistingProject('the oldest peers', OLDEST, packed);
  checkExistingProject('the newest peers', NEWEST, packed);
  checkOlderApp(packed);
  checkOptionalPeers(packed);

  for (const redux of ['redux@4', 'redux@5']) {
    void it(`installs with no flag beside ${redux} and no redux-observable`, async () => {
      const project = new Project(redux);
      await project.run('npm', 'install', redux);
      await project.run('npm', 'install', packed);
      project.write('start.cjs', "require('epic-runtime').createRuntime({ modules: [] });");
      await project.run(process.execPath, 'start.cjs');
    });
  }

  void it('has a testing kit that works under Bun', async () => {
    const project = new Project('the kit under Bun');
    await project.run('npm', 'install', packed, 'fast-check@4');
    project.copy('spec/testing/runners/programs/under-bun.ts', 'kit.ts');
    const printed = await project.run(path.join(await binOf('Bun'), 'bun'), 'kit.ts');
    assert.deepEqual(printed, ['The testing kit works.']);
  });

  void it('passes publint', async () => {
    await run(ROOT, ['npx', 'publint', 'run', packed, '--strict']);
  });
  void it('passes @arethetypeswrong/cli', async () => {
    await run(ROOT, ['npx', 'attw', packed]);
  });
});
