import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import path from 'node:path';

const PATHS = ['src', 'scripts/build.mjs', 'package.json', 'tsconfig.json', 'tsconfig.build.json'];

/** Takes a released commit's sources and build script from git, and returns their folder. */
export function checkOut(release: string): string {
  const folder = path.resolve('.scratch/builds', release);
  mkdirSync(folder, { recursive: true });
  const input = execFileSync('git', ['archive', release, ...PATHS], { maxBuffer: 2 ** 28 });
  execFileSync('tar', ['-x'], { cwd: folder, input });
  return folder;
}
