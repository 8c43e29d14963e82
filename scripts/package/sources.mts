// The two things that a user can install the package from, and what it offers.
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT, run, TEMP } from './project.mjs';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8')) as { exports: object };

/** The package's entry points, as an app imports them. */
export const ENTRIES = Object.keys(exports)
  .filter((entry) => !entry.endsWith('.json'))
  .map((entry) => `epic-runtime${entry.slice(1)}`);

/** Those that load in a project that has no React. */
export const ENTRIES_BUT_REACT = ENTRIES.filter((entry) => entry !== 'epic-runtime/react');

/** A program that imports all of each of these packages. */
export function importing(names: string[]): string {
  return names.map((name, index) => `export * as entry${index} from '${name}';\n`).join('');
}

export async function tarball(): Promise<string> {
  await run(ROOT, ['npm', 'pack', '--silent', '--pack-destination', TEMP]);
  return path.join(TEMP, readdirSync(TEMP).find((name) => name.endsWith('.tgz')) ?? '');
}

/** A repository of the working tree, so that uncommitted changes are checked too. */
export async function gitUrl(): Promise<string> {
  const repository = path.join(TEMP, 'repository');
  const listed = await run(ROOT, ['git', 'ls-files', '-z', '-c', '-o', '--exclude-standard']);
  for (const file of listed.split('\0').filter((name) => name && existsSync(name)))
    cpSync(file, path.join(repository, file));
  const author = ['-c', 'user.name=check', '-c', 'user.email=check@example.invalid'];
  await run(repository, ['git', 'init']);
  await run(repository, ['git', 'add', '.']);
  await run(repository, ['git', ...author, 'commit', '-qm', 'Check']);
  return `git+${pathToFileURL(repository).href}`;
}
