import { examine, type Found } from '../format/examine-record.js';
import { addReceipt, fingerprint } from '../format/receipts.js';
import { withReceipts } from '../format/record-format.js';
import { announce, type RecordParts } from '../format/record-parts.js';
import type { Text } from '../persist-types.js';
import type { RescueNote } from '../storage/rescue-notes.js';
import type { Steps } from '../storage/run-steps.js';
import { replay } from './tracked-slice.js';
import type { Turn } from '../tabs/turns.js';

/** Finishes the writes that closed pages have left notes of. Returns the record's text after them. */
export function* applyNotes(parts: RecordParts, turn: Turn, stored: Text): Steps<Text> {
  let text = stored;
  for (const note of parts.notes.list(parts.tabs.id)) {
    // A newer release's note is left for that release.
    if (note.version > parts.codec.version) continue;
    const found = examine(text, parts.codec);
    try {
      text = yield* applyNote(parts, turn, note, found);
    } catch (cause) {
      parts.reports.failure('write', cause, 'The last changes of a closed page stay in its note.');
      // The write may have landed all the same.
      text = yield* turn.read();
    }
  }
  return text;
}

function* applyNote(parts: RecordParts, turn: Turn, note: RescueNote, found: Found): Steps<Text> {
  const { backups, codec, notes, reports, slice } = parts;
  const { text, receipts } = found;
  const known = note.known[fingerprint(text)];
  const saved = Math.max(note.saved, known ?? 0, receipts?.saved[note.tab] ?? 0);
  if (saved >= note.through || note.at < Math.max(turn.resetAt, receipts?.since ?? 0)) {
    notes.remove(note.tab);
    return text;
  }

  const clearing = note.clearing && note.clearing.number > saved ? note.clearing : undefined;
  let next = known !== undefined || clearing ? note.record : undefined;
  if (next === undefined && note.actions !== undefined && note.version === codec.version) {
    // The note waits for the slice's reducer.
    if (!slice.module) return text;
    next = yield* replayNote(parts, note.actions, saved, clearing ? { text: null } : found);
  }
  if (next === undefined) {
    reports.loss("A closed page's last changes no longer fit the record, and go to a backup.");
    yield* backups.keep(note.record ?? JSON.stringify(note));
    notes.remove(note.tab);
    return text;
  }

  const resetAt = clearing?.resetAt ?? 0;
  const since = Math.max(resetAt, receipts?.since ?? 0);
  // The receipt keeps the note from being applied twice, should this page close before it is removed.
  next &&= withReceipts(next, addReceipt(receipts, since, note.tab, note.through));
  const displaces = !resetAt && (note.displaces || found.damage !== undefined);
  yield* backups.writeRecord(next, displaces ? text : null);
  notes.remove(note.tab);
  if (resetAt) yield* backups.removeAll();
  yield* announce(parts, turn, next, resetAt);
  return next;
}

/** The record after a note's actions, or `undefined` if anything refuses them. */
function* replayNote(
  { codec, slice }: RecordParts,
  encoded: string,
  saved: number,
  { text, record }: Found,
): Steps<string | undefined> {
  if (!slice.module || (text !== null && !record)) return undefined;
  const { reducer, initial } = slice.module;
  try {
    const actions = (yield* codec.decodeActions(encoded))
      .filter(({ number }) => number > saved)
      .map(({ action }) => ({ action, reducer }));
    const start = record
      ? codec.complete(yield* codec.decode(record, initial), initial, initial)
      : initial;
    return codec.encode(
      replay(start, actions, (cause) => {
        throw cause;
      }),
      initial,
    );
  } catch {
    return undefined;
  }
}
