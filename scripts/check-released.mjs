// Runs programs that were written against each release on today's source: the samples of its docs,
// its playground's specs and its type specs. They come from git, so no later edit can soften them.
// Arguments are passed on to Jest.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import process from 'node:process';

const RELEASES = ['c5a9555', '2aaa689'];
const PROGRAMS = ['README.md', 'docs', 'playground', 'spec/docs', 'spec/types', 'spec/support'];
/** Today's way of running them, which is several times as quick. */
const HARNESS = [
  'tsconfig.json',
  'spec/tsconfig.jest.json',
  'spec/docs/docs.spec.ts',
  'spec/docs/run-samples.ts',
  'spec/react/compile-specs.cjs',
  'spec/support/type-check.ts',
];

const { maxWorkers, testTimeout, ...settings } = JSON.parse(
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
  // The playground's server doesn't use the library.
  return {
    ...settings,
    displayName: release,
    rootDir: folder,
    testPathIgnorePatterns: ['playground/server/'],
  };
});

const jest = createRequire(import.meta.url).resolve('jest/bin/jest');
const args = ['--config', JSON.stringify({ maxWorkers, testTimeout, projects })];
const { status } = spawnSync(process.execPath, [jest, ...args, ...process.argv.slice(2)], {
  stdio: 'inherit',
});
process.exitCode = status ?? 1;
