import { readdir, readFile } from 'node:fs/promises';
import path from 'node:path';
import type { PackageSummary, SearchPage } from '../api-types';

const PAGE_SIZE = 30;

export interface InstalledPackage extends PackageSummary {
  readonly folder: string;
  readonly license: string;
  readonly dependencies: readonly string[];
}

export type PackageIndex = ReadonlyMap<string, InstalledPackage>;

/** Reads every package under `node_modules`. Of several with one name, the outermost counts. */
export async function readIndex(
  nodeModules: string,
  warn: (message: string) => void,
): Promise<PackageIndex> {
  const found = new Map<string, InstalledPackage>();
  const pending = [nodeModules];
  for (const parent of pending) {
    for (const name of await packageNames(parent)) {
      const folder = path.join(parent, name);
      pending.push(path.join(folder, 'node_modules'));
      if (found.has(name)) continue;
      try {
        found.set(name, await readPackage(name, folder));
      } catch (error) {
        warn(`Skipped ${path.join(folder, 'package.json')}: ${(error as Error).message}`);
      }
    }
  }
  return new Map([...found].sort(([a], [b]) => a.localeCompare(b)));
}

async function packageNames(parent: string): Promise<string[]> {
  const names: string[] = [];
  for (const name of await subfolders(parent)) {
    if (!name.startsWith('@')) names.push(name);
    else
      names.push(...(await subfolders(path.join(parent, name))).map((inner) => `${name}/${inner}`));
  }
  return names;
}

/** Links aren't followed, so nothing outside the folder gets into the index. */
async function subfolders(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  return entries
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith('.'))
    .map(({ name }) => name);
}

async function readPackage(name: string, folder: string): Promise<InstalledPackage> {
  // A TextDecoder drops a byte-order mark, as npm does.
  const json: unknown = JSON.parse(
    new TextDecoder().decode(await readFile(path.join(folder, 'package.json'))),
  );
  if (typeof json !== 'object' || json === null || Array.isArray(json))
    throw new Error('It holds no object.');
  const { version, description, license, dependencies } = json as Record<string, unknown>;
  const text = (value: unknown): string => (typeof value === 'string' ? value : '');
  return {
    name,
    folder,
    version: text(version),
    description: text(description),
    license: text(license),
    dependencies: typeof dependencies === 'object' ? Object.keys(dependencies ?? {}) : [],
  };
}

/** A page of the packages that have every word of the query: by exact name, start of name, name, then the rest. */
export function search(index: PackageIndex, query: string, after: string | null): SearchPage {
  const wanted = query.trim().toLowerCase();
  const words = wanted.split(/\s+/);
  const rank = ({ name }: PackageSummary): number =>
    name === wanted ? 0 : name.startsWith(wanted) ? 1 : name.includes(wanted) ? 2 : 3;
  // With no query, scoped packages would fill the page: "@" sorts first.
  const scoped = ({ name }: PackageSummary): number => Number(name.startsWith('@'));
  const matches = [...index.values()]
    .filter(({ name, description }) =>
      words.every((word) => `${name} ${description}`.toLowerCase().includes(word)),
    )
    .sort((a, b) => rank(a) - rank(b) || scoped(a) - scoped(b));
  const start = matches.findIndex(({ name }) => name === after) + 1;
  const items = matches
    .slice(start, start + PAGE_SIZE)
    .map(({ name, version, description }) => ({ name, version, description }));
  const hasMore = start + PAGE_SIZE < matches.length;
  return { items, next: hasMore ? (items.at(-1)?.name ?? null) : null, total: matches.length };
}
