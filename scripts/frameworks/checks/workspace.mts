// A temporary folder outside the checkout. It has the packed package and the frameworks in one
// node_modules, and a folder for each app.
import { cpSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { frameworkSamples, type FrameworkSample } from '../../../spec/docs/samples';
import { run, type Command } from './programs.mjs';

export const ROOT = process.cwd();
export const TEMP = realpathSync(mkdtempSync(path.join(tmpdir(), 'epic-runtime-')));
export const INSTALL: Command = ['npm', 'install', '--no-audit', '--no-fund'];

const FILES = path.join(ROOT, 'scripts/frameworks');
const APPS = path.join(TEMP, 'apps');

export const installed = (file: string): string => path.join(APPS, 'node_modules', file);
export const bin = (name: string): string => installed(`.bin/${name}`);

export async function installFrameworks(): Promise<void> {
  cpSync(path.join(FILES, 'package.json'), path.join(APPS, 'package.json'));
  await Promise.all([run(ROOT, ['npm', 'pack', '--pack-destination', TEMP]), run(APPS, INSTALL)]);
  const tarball = readdirSync(TEMP).find((name) => name.endsWith('.tgz')) ?? '';
  await run(APPS, [...INSTALL, path.join(TEMP, tarball)]);
}

/**
 * Makes a new app, and returns its folder. It has the samples of the guide's opening, those that
 * `takes` chooses, and the files that the guide leaves out, from `folders` of scripts/frameworks.
 */
export function createApp(folders: string[], takes: (sample: FrameworkSample) => boolean): string {
  const app = mkdtempSync(path.join(APPS, 'app-'));
  for (const name of ['package.json', 'tsconfig.json'])
    cpSync(path.join(FILES, name), path.join(app, name));
  for (const folder of folders) cpSync(path.join(FILES, folder), app, { recursive: true });
  for (const sample of frameworkSamples(path.join(ROOT, 'docs/guides'))) {
    if (sample.headings.length > 0 && !takes(sample)) continue;
    const file = path.join(app, sample.name);
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, sample.source);
  }
  return app;
}
