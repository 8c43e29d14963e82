// React Native's bundler, set as it is before React Native 0.79: it doesn't read package exports.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { it } from 'node:test';
import { transform } from 'esbuild';
import { outputOf, Project } from './project.mjs';
import { ENTRIES } from './sources.mjs';

const APP = 'scripts/package/programs/native-app.ts';

const BUILD = `
  const Metro = require('metro');
  const { getDefaultConfig, mergeConfig } = require('metro-config');
  getDefaultConfig(__dirname).then((defaults) => {
    const config = mergeConfig(defaults, {
      projectRoot: __dirname,
      watchFolders: [__dirname],
      cacheStores: [],
      fileMapCacheDirectory: __dirname,
      maxWorkers: 1,
      reporter: { update() {} },
      resolver: {
        unstable_enablePackageExports: false,
        resolverMainFields: ['react-native', 'browser', 'main'],
        useWatchman: false,
      },
    });
    return Metro.runBuild(config, { entry: 'index.js', out: 'bundle.js', dev: true, minify: false });
  });
`;

/** Runs the bundle with the language alone, timers, a clock, and the AbortController that React Native uses. */
const RUN = `
  const { AbortController } = require('abort-controller');
  const timers = { setTimeout, clearTimeout, setInterval, clearInterval };
  const bundle = require('node:fs').readFileSync('bundle.js', 'utf8');
  require('node:vm').runInNewContext(bundle, { AbortController, console, performance: { now: () => performance.now() }, ...timers });
`;

export function checkMetro(tarball: string): void {
  void it("is bundled by Metro without package exports, and runs on no more than React Native's globals", async () => {
    const project = new Project('Metro');
    await project.run('npm', 'install', tarball, 'metro@0.83.8', 'abort-controller@3.0.0');
    const { code } = await transform(readFileSync(APP, 'utf8'), { loader: 'ts', format: 'cjs' });
    project.write('index.js', code);
    project.write('build.cjs', BUILD);
    project.write('run.cjs', RUN);
    await project.run(process.execPath, 'build.cjs');
    assert.deepEqual(await project.run(process.execPath, 'run.cjs'), outputOf(APP));

    // Given a path, Node too finds a file by `main` alone.
    for (const entry of ENTRIES) {
      const [byPath, byName] = [`./node_modules/${entry}`, entry].map(
        (id) => `require.resolve('${id}')`,
      );
      assert.deepEqual(await project.run(process.execPath, '-p', `${byPath} === ${byName}`), [
        'true',
      ]);
    }
  });
}
