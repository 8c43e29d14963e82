import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { outputOf, Project } from './project.mjs';
import { ENTRIES, importing } from './sources.mjs';
import { COMPILERS, tsc } from './tools.mjs';

const APP = 'scripts/package/programs/existing-app.tsx';
const LIBRARIES = ['declarations.types.ts', 'feature-declarations.types.ts'];

/** Adds the package to a project that already has its peers, and moves that project's app in. */
export function checkExistingProject(name: string, peers: string[], tarball: string): void {
  void describe(`a project with ${name}`, { concurrency: 1 }, () => {
    const project = new Project(name);
    const versions = (): Promise<string[][]> =>
      Promise.all(
        ['redux', 'redux-observable', 'react-redux', 'rxjs'].map((each) =>
          project.versionsOf(each),
        ),
      );

    void it('installs it with no flag, and keeps its own versions, one copy of each', async () => {
      await project.run('npm', 'install', '--save-exact', ...peers);
      const before = await versions();
      await project.run('npm', 'install', tarball);
      await project.run('npm', 'ls', '--all');
      assert.deepEqual(await versions(), before);
    });

    for (const compiler of COMPILERS) {
      void it(`type-checks and runs an app that has moved in, and emits declarations, with ${compiler}`, async () => {
        project.copy(APP, 'app.tsx');
        for (const file of LIBRARIES) project.copy(`spec/types/${file}`, file);
        project.write('entries.ts', importing(ENTRIES));
        const flags = ['--module', 'nodenext', '--jsx', 'react-jsx', '--declaration'];
        await tsc(project, compiler, ...flags, 'app.tsx', ...LIBRARIES, 'entries.ts');
        assert.deepEqual(await project.run(process.execPath, 'app.js'), outputOf(APP));
      });
    }

    void it('loads each entry point as an ES module', async () => {
      project.write('entries.mjs', `${importing(ENTRIES)}console.log('loaded');`);
      assert.deepEqual(await project.run(process.execPath, 'entries.mjs'), ['loaded']);
    });
  });
}
