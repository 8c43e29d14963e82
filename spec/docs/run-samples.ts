import { execFile } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { ROOT } from '../support/type-check';
import type { Sample } from './samples';

export const GLOBALS = path.join(__dirname, 'browser-globals.ts');

/** Makes a folder that holds just these samples. */
export function writeSamples(folder: string, samples: Omit<Sample, 'output'>[]) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, 'package.json'), '{ "type": "module" }');
  for (const { name, source } of samples) writeFileSync(path.join(folder, name), source);
}

/**
 * Runs the named samples in order, in a process of their own. They are bundled with the library's
 * source first, which takes a fraction of the time that a loader needs for its many files.
 */
export async function runSamples(folder: string, names: string[], nodeOptions: string[] = []) {
  const outfile = path.join(folder, 'all.mjs');
  const contents = [GLOBALS, ...names.map((name) => `./${name}`)]
    .map((file) => `await import(${JSON.stringify(file)});\n`)
    .join('');
  await build({
    stdin: { contents, resolveDir: folder },
    outfile,
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    keepNames: true,
    // A sample that exports nothing still has to run.
    ignoreAnnotations: true,
    tsconfig: path.join(ROOT, 'tsconfig.json'),
    logLevel: 'silent',
  });
  return promisify(execFile)(process.execPath, [...nodeOptions, outfile], {
    cwd: ROOT,
    env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined },
    timeout: 25_000,
  });
}
