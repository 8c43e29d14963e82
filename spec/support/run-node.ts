import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { ROOT } from './type-check';

/** Runs TypeScript in a Node process of its own. Rejects if that fails, or doesn't exit by itself. */
export function runNode(args: string[], env: Record<string, string> = {}) {
  return promisify(execFile)(process.execPath, ['--import', 'tsx', ...args], {
    cwd: ROOT,
    env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined, ...env },
    timeout: 25_000,
  });
}
