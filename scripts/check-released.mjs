// Runs programs that were written against each release on today's source: the samples of its docs,
// its playground's specs and its type specs. They come from git, so no later edit can soften them.
// Arguments are passed on to Jest.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import process from 'node:process';

const RELEASES = ['c5a9555', '2aaa689', '739a6fe'];
const PROGRAMS = ['README.md', 'docs', 'playground', 'spec'];
/** Today's way of running them, which is several times as quick. */
const HARNESS = [
  'tsconfig.json',
  'spec/tsconfig.jest.json',
  'spec/docs/docs.spec.ts',
  'spec/docs/run-samples.ts',
  'spec/react/compile-specs.cjs',
  'spec/support/type-check.ts',
];

/** The playground's server doesn't use the library, and the other specs live on in today's. */
const SPECS = ['spec/docs', 'spec/types', 'playground/features'];

/** The first two releases take `'latest'` for their example of an unknown policy, and it has become one. */
function renameUnknownPolicy(file) {
  writeFileSync(
    file,
    readFileSync(file, 'utf8').replace("{ concurrency: 'latest' }", "{ concurrency: 'unknown' }"),
  );
}

const { maxWorkers, testTimeout, workerGracefulExitTimeout, ...settings } = JSON.parse(
  readFileSync('jest.config.json', 'utf8'),
);

const projects = RELEASES.map((release) => {
  const folder = path.resolve('.scratch/released', release);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const input = execFileSync('git', ['archive', release, ...PROGRAMS], { maxBuffer: 2 ** 28 });
  execFileSync('tar', ['-x'], { cwd: folder, input });
  for (const name of ['src', 'node_modules'])
    symlinkSync(path.resolve(name), path.join(folder, name));
  for (const file of HARNESS) cpSync(file, path.join(folder, file));
  renameUnknownPolicy(path.join(folder, 'spec/types/async.types.ts'));
  return {
    ...settings,
    displayName: release,
    rootDir: folder,
    roots: SPECS.map((each) => `<rootDir>/${each}`),
  };
});

const jest = createRequire(import.meta.url).resolve('jest/bin/jest');
const config = { maxWorkers, testTimeout, workerGracefulExitTimeout, projects };
const args = ['--config', JSON.stringify(config)];
const { status } = spawnSync(process.execPath, [jest, ...args, ...process.argv.slice(2)], {
  stdio: 'inherit',
});
process.exitCode = status ?? 1;
