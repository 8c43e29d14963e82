import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

/** For specs: writes files, by their paths, into a new temporary folder. */
export function writeSamplePackages(files: Record<string, string>): string {
  const folder = mkdtempSync(path.join(tmpdir(), 'packages-'));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), text);
  }
  return folder;
}
