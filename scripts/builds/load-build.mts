import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

/** All that one build exports. */
export type Build = typeof import('epic-runtime') &
  typeof import('epic-runtime/inspector') &
  typeof import('epic-runtime/persist') &
  typeof import('epic-runtime/query') &
  typeof import('epic-runtime/react') &
  typeof import('epic-runtime/testing');

const ENTRIES = ['.', 'inspector', 'persist', 'query', 'react', 'testing'];

export async function loadBuild(format: 'esm' | 'cjs'): Promise<Build> {
  const build = {};
  for (const entry of ENTRIES) {
    const file = path.resolve('dist', format, entry, 'index.js');
    const exported: unknown =
      format === 'esm' ? await import(pathToFileURL(file).href) : createRequire(file)(file);
    Object.assign(build, exported);
  }
  return build as Build;
}
