// Bundles a simulation with one rule broken at a time, and plays schedules until one fails.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { build, type Plugin } from 'esbuild';

const MOST_SCHEDULES = process.env.RUNS ?? '10000';

export type Edit = [file: string, text: string, replacement: string];

function editing(folder: string, edits: Edit[]): Plugin {
  return {
    name: 'edit',
    setup(builder) {
      for (const [file, text, replacement] of edits) {
        builder.onLoad({ filter: new RegExp(`${folder}/${file}\\.ts$`) }, ({ path }) => {
          const source = readFileSync(path, 'utf8');
          assert.ok(source.includes(text), `${file} no longer has: ${text}`);
          return { contents: source.replace(text, replacement), loader: 'ts' };
        });
      }
    },
  };
}

/** The edits name files in `folder`. The command's argument chooses the rules whose names have it. */
export async function breakEach(breaks: Record<string, Edit[]>, folder: string, script: string) {
  for (const [rule, edits] of Object.entries(breaks)) {
    if (!rule.includes(process.argv[2] ?? '')) continue;
    const { outputFiles } = await build({
      entryPoints: [script],
      bundle: true,
      write: false,
      platform: 'node',
      define: { 'process.env.NODE_ENV': '"production"' },
      plugins: [editing(folder, edits)],
    });
    const { stdout } = spawnSync(process.execPath, ['-', MOST_SCHEDULES], {
      input: outputFiles[0]!.text,
      env: { ...process.env, STOP_AFTER: '1' },
      encoding: 'utf8',
      timeout: 600_000,
    });
    const failure = /^seed .*/m.exec(stdout)?.[0];
    console.log(`${rule}: ${failure ?? 'NOT NOTICED'}`);
    if (!failure) process.exitCode = 1;
  }
}
