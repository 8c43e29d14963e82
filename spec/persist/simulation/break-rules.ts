// Shows that the simulation depends on each rule: `npx tsx spec/persist/simulation/break-rules.ts`.
// It bundles the code with one rule broken at a time, and plays schedules until one fails.
// An argument chooses the rules whose names have it.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { build, type Plugin } from 'esbuild';

const MOST_SCHEDULES = process.env.RUNS ?? '10000';

type Edit = [file: string, text: string, replacement: string];

const BREAKS: Record<string, Edit[]> = {
  'a reset raises the generation': [
    ['protocol/marker', '(name) => !isCurrent(name)', '() => false'],
  ],
  'a reset with too low a number counts': [
    [
      'protocol/marker',
      'resets.includes(id)',
      'resets.includes(id) || change.generation < marker.generation',
    ],
  ],
  'a reset leaves the kept slices': [
    [
      'tabs/resets',
      'tabs.id}`, generation, names, kept }',
      'tabs.id}`, generation, names: [...names, ...kept], kept: [] }',
    ],
  ],
  'the marker is in the database': [['storage/marker-store', '!isBrowser() ||', 'true ||']],
  'a reset leaves a note': [['storage/marker-store', 'this.storage.notePlace?.setItem(', 'void (']],
  'a note of a reset counts once': [['protocol/marker', 'marker.resets.includes(id)', 'false']],
  'an older rescue note is ignored': [
    ['protocol/apply-note', 'isOlder(note.generation, generation)', 'false'],
    ['storage/rescue-notes', 'isOlder(written, generation)', 'false'],
  ],
  'a record of an older generation is removed': [
    ['protocol/turn', 'isOlder(writtenIn, generation)', 'false'],
  ],
  'a turn reads the marker': [['protocol/turn', '!hasChecked && (mayWrite || reading)', 'false']],
  'an unswept record is not shown': [
    ['protocol/turn', 'if (!isSwept) return', 'if (!isSwept && mayWrite) return'],
  ],
  'a sweep removes the backups': [
    ['protocol/record-driver', 'yield* this.#backups.removeAll();', ''],
  ],
  'a slice is marked as swept last': [
    [
      'protocol/turn',
      "commands.push({ type: 'markSwept', generation })",
      "commands.unshift({ type: 'markSwept', generation }), commands.push({ type: 'markSwept', generation })",
    ],
  ],
  'a flush waits for the sweep': [
    ['saver', 'Promise.all([saved, swept])', 'Promise.all([this.#resets.told ?? saved])'],
  ],
  'a tab drops what it had': [
    ['protocol/step', 'isResetSince(state.generation, mark.generation)', 'false'],
  ],
  'followReset resets the runtime': [
    ['saver', 'this.#binding?.access.reset(resetElsewhere());', ''],
  ],
  'following raises nothing': [
    [
      'saver',
      'isOwn ? undefined : followed',
      'this.#around.marker.current.resets.length < 9 ? undefined : followed',
    ],
  ],
  'any reset covers a following tab': [
    ['saver', 'if (this.#followsReset) this.#resets.cover', 'if (false) this.#resets.cover'],
  ],
  'a write takes the lock': [['protocol/record-keeper', 'ending = locks ?', 'ending = false ?']],
  'a read waits for the notice': [['tabs/notices', '!notice || notice === this.#passed', 'true']],
  'a receipt shows what is saved': [
    ['protocol/take-over', 'receipt !== undefined && receipt > history.saved', 'false'],
  ],
  'a frozen tab gives its turn up': [['saver', 'keeper.giveUp();', '']],
  "a frozen tab's lock is passed on": [['tabs/turns', 'void freeLock(locks, name)', '0']],
  'a frozen tab aborts its transaction': [['storage/marker-store', 'transaction.abort();', '']],
  "the marker's write is committed at once": [['storage/marker-store', '.commit?.();', '.commit;']],
};

function editing(edits: Edit[]): Plugin {
  return {
    name: 'edit',
    setup(builder) {
      for (const [file, text, replacement] of edits) {
        builder.onLoad({ filter: new RegExp(`src/persist/${file}\\.ts$`) }, ({ path }) => {
          const source = readFileSync(path, 'utf8');
          assert.ok(source.includes(text), `${file} no longer has: ${text}`);
          return { contents: source.replace(text, replacement), loader: 'ts' };
        });
      }
    },
  };
}

async function main(chosen = '') {
  for (const [rule, edits] of Object.entries(BREAKS)) {
    if (!rule.includes(chosen)) continue;
    const { outputFiles } = await build({
      entryPoints: ['spec/persist/simulation/run.ts'],
      bundle: true,
      write: false,
      platform: 'node',
      define: { 'process.env.NODE_ENV': '"production"' },
      plugins: [editing(edits)],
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

void main(process.argv[2]);
