// Prints the benchmark as Markdown tables. Name sections to run only those: npm run bench -- churn
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { cpus } from 'node:os';
import path from 'node:path';
import { buildWorkloads, ROUNDS } from './measure';

/** What each file of sections/ exports as `sections`: functions that print, by their names. */
type Sections = Record<string, () => unknown>;

const load = createRequire(path.join(__dirname, 'sections/'));
const sections = new Map<string, () => unknown>();
for (const file of readdirSync(path.join(__dirname, 'sections'))) {
  const exported = (load(`./${file}`) as { sections: Sections }).sections;
  for (const [name, print] of Object.entries(exported)) {
    if (sections.has(name)) throw new Error(`Two sections are named "${name}".`);
    sections.set(name, print);
  }
}

const names = [...sections.keys()];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : names;
const unknown = chosen.find((name) => !sections.has(name));
if (unknown !== undefined) {
  console.error(`There is no section "${unknown}". The sections are ${names.join(', ')}.`);
  process.exit(2);
}

async function main(): Promise<void> {
  console.log(
    `Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model ?? 'CPU'}, medians of ${ROUNDS} processes.`,
  );
  buildWorkloads();
  for (const name of chosen) await sections.get(name)?.();
}

void main();
