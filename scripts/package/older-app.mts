import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, it } from 'node:test';
import { Project, ROOT, run } from './project.mjs';

const page = readFileSync('docs/testing/sweep.md', 'utf8');
const PLANTED = [
  'stuck notes/load isLoading',
  'lost notes/save',
  'crash notes/share',
  'deaf notes/find',
  'loop notes/track',
];

/** Follows the sweep's page, word for word, in an app of RxJS 6 and redux-observable 1. */
export function checkOlderApp(tarball: string): void {
  void describe('an app of RxJS 6 and redux-observable 1', { concurrency: 1 }, () => {
    const project = new Project('older app');
    const kit = path.join(project.folder, 'sweep');

    /** The ids in the report of a command that has to fail. */
    async function findingsOf(command: string): Promise<string[]> {
      const printed = await run(kit, ['sh', '-c', `! ${command} 2>&1`]);
      const ids = [
        ...printed.matchAll(/^\s*((?:stuck|lost|crash|deaf|loop) notes\S+(?: \w+)?)$/gm),
      ];
      assert.ok(ids.length, printed);
      assert.doesNotMatch(printed, /The app emits an action/);
      return [...new Set(ids.map(([, id = '']) => id))];
    }

    void it('gets the kit in a sub-folder, with no flag', async () => {
      await project.run('npm', 'install', 'rxjs@6', 'redux@4.0', 'redux-observable@1');
      const app = path.join(ROOT, 'scripts/package/programs/older-app');
      cpSync(app, path.join(project.folder, 'src'), { recursive: true });
      const lines = /```sh\n(mkdir sweep.*?)```/s.exec(page)?.[1] ?? 'false';
      await project.run('sh', '-ec', lines.replace(/path\/to\/\S+/, tarball));
      for (const [, source = '', file = ''] of page.matchAll(/```js\n(\/\/ (\S+)\n.*?)```/gs))
        project.write(file, source);
      assert.deepEqual(
        (await project.versionsOf('rxjs')).map((it) => parseInt(it)),
        [6],
      );
    });

    void it('has a fault of each rule found, and no other', async () => {
      const command = /`(node --test [^`]+)`/.exec(page)?.[1] ?? 'true';
      assert.deepEqual(await findingsOf(command), PLANTED);
    });

    void it("has its singleton swept by Jest's and Vitest's module reset", async () => {
      await run(kit, ['npm', 'install', 'jest', 'vitest@4', '@babel/preset-env@7']);
      // An older app has a Babel config of its own.
      const preset = path.join(kit, 'node_modules/@babel/preset-env');
      const presets = [[preset, { targets: { node: 'current' } }]];
      project.write('babel.config.json', JSON.stringify({ presets }));
      const jest = 'npx jest --rootDir .. --config {} sweep/jest.test.js';
      assert.deepEqual(await findingsOf(jest), PLANTED.slice(0, 1));
      assert.deepEqual(await findingsOf('npx vitest run vitest.test'), PLANTED.slice(0, 1));
    });
  });
}
