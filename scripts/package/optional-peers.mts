import assert from 'node:assert/strict';
import { it } from 'node:test';
import { outputOf, Project } from './project.mjs';
import { tsc } from './tools.mjs';

const RACE = 'scripts/package/programs/find-race.ts';

export function checkOptionalPeers(tarball: string): void {
  void it('installs beside versions of its optional peers that it has no use for', async () => {
    const project = new Project('old optional peers');
    await project.run('npm', 'install', 'react@17', 'react-redux@7', 'fast-check@2');
    await project.run('npm', 'install', tarball);
    await project.run(
      process.execPath,
      '-e',
      "require('epic-runtime').createRuntime({ modules: [] })",
    );
  });

  for (const fastCheck of ['fast-check@3.0.0', 'fast-check@3']) {
    void it(`finds a race with ${fastCheck}`, async () => {
      const project = new Project(fastCheck);
      await project.run('npm', 'install', fastCheck);
      await project.run('npm', 'install', tarball);
      project.copy(RACE, 'race.mts');
      await tsc(project, 'TypeScript 7', '--module', 'nodenext', 'race.mts');
      assert.deepEqual(await project.run(process.execPath, 'race.mjs'), outputOf(RACE));
    });
  }
}
