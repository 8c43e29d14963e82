// Shows that the simulation depends on each rule: `npx tsx spec/persist/simulation/break-rules.ts`.
// An argument chooses the rules whose names have it.
import { breakEach, type Edit } from './break-each';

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
  'cleared site data is a reset': [['tabs/site-data', 'return known && isGone', 'return false']],
  'cleared site data takes a record too': [['tabs/site-data', 'known && isGone &&', 'known &&']],
  "cleared site data shows behind the next user's records": [
    ['tabs/site-data', 'origin?.missing.includes(name)', 'false'],
  ],
  'cleared site data leaves a tab that had no record': [
    ['tabs/site-data', '(seen?.text !== null || hasNote)', 'true'],
  ],
  'cleared site data is not told by a kept record': [
    ['tabs/site-data', 'hasNote) && !kept.includes(name)', 'hasNote)'],
  ],
  'a write takes the lock': [['protocol/record-keeper', 'result = locks ?', 'result = false ?']],
  'a read waits for the notice': [['tabs/notices', '!notice || notice === this.#passed', 'true']],
  'a receipt shows what is saved': [
    ['protocol/take-over', 'receipt !== undefined && receipt > history.saved', 'false'],
  ],
  'a frozen tab gives its turn up': [['saver', 'keeper.giveUp();', '']],
  "a frozen tab's lock is passed on": [['tabs/turns', 'void freeLock(locks, name)', '0']],
  'a frozen tab aborts its transaction': [['storage/marker-store', 'transaction.abort();', '']],
  "the marker's write is committed at once": [['storage/marker-store', '.commit?.();', '.commit;']],
};

void breakEach(BREAKS, 'src/persist', 'spec/persist/simulation/run.ts');
