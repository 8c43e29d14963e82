// Rescue notes: how a closing page hands its last changes on, and how another tab saves them.
import { examine } from '../format/examine-record.js';
import { addReceipt, fingerprint } from '../format/receipts.js';
import { withReceipts } from '../format/record-format.js';
import type { Text } from '../persist-types.js';
import { isClearing, replay, snapshotOf, type SliceModule } from '../slice/slice-history.js';
import type { RescueNote } from '../storage/rescue-notes.js';
import { isOlder } from './marker.js';
import type {
  Command,
  Decoding,
  Reading,
  RecordContext,
  RecordState,
  Transition,
  Turn,
} from './protocol-types.js';
import { andThen, giveWay, perform, tryToEncode } from './record-state.js';

/**
 * The note that another page needs to finish this tab's saving. There is none if the record must be
 * left alone, because it couldn't be read or is a newer release's.
 */
export function writeNote(
  { history, seen, attempt, newer, generation }: RecordState,
  { codec, tab }: RecordContext,
  now: number,
): RescueNote | undefined {
  if (!seen || newer) return undefined;
  const { slice } = snapshotOf(history);
  const known = { [fingerprint(seen.text)]: history.saved };
  if (attempt) known[fingerprint(attempt.seen.text)] = attempt.snapshot.through;
  return {
    format: 1,
    version: codec.version,
    generation,
    tab,
    at: now,
    through: history.last,
    saved: history.saved,
    known,
    displaces: !seen.isUsed,
    clearing: isClearing(history) ? { number: history.cleared, resetAt: 0 } : undefined,
    record: slice === undefined ? null : codec.encode(slice, history.module?.initial),
  };
}

/**
 * Whether a note can be applied now. A note of a newer version is left for the release that knows
 * that version, and a note whose actions must be replayed waits for the slice's reducer.
 */
export function isNoteDue(
  state: RecordState,
  note: RescueNote,
  reading: Reading,
  { codec }: RecordContext,
): boolean {
  if (note.version > codec.version) return false;
  return !!state.history.module || assess(state, note, reading, codec.version).use !== 'actions';
}

export function applyNote(
  state: RecordState,
  note: RescueNote,
  context: RecordContext,
): Transition {
  const { reading, decoding } = state.turn as Turn & { reading: Reading };
  const { text, record, receipts, damage } = examine(reading.text, context.codec);
  const { use, saved } = assess(state, note, reading, context.codec.version);
  const remove: Command = { type: 'removeNote', tab: note.tab };
  if (use === 'nothing') return perform(state, remove);

  let next = use === 'record' ? note.record : undefined;
  const isCleared = (note.clearing?.number ?? 0) > saved;
  if (use === 'actions' && (isCleared || !damage)) {
    const start = isCleared ? undefined : record;
    if (!decoding) return perform(state, { type: 'decode', record: start, actions: note.actions });
    next = replayNote(state, decoding, saved, context);
  }
  if (next === undefined) {
    const message = "A closed page's last changes no longer fit the record, and go to a backup.";
    const backUp: Command = { type: 'backUp', text: note.record ?? JSON.stringify(note) };
    return andThen(giveWay(state, context, message), (same) => perform(same, backUp, remove));
  }

  // Only a note with no `generation` can carry a reset, as a time in `clearing.resetAt`.
  const resetAt = isCleared ? (note.clearing?.resetAt ?? 0) : 0;
  const { generation } = state;
  // The receipt keeps the note from being applied twice, should this page close before it is removed.
  const signed = addReceipt(receipts, note.tab, note.through, {
    since: Math.max(resetAt, receipts?.since ?? 0),
    generation: reading.isMarkerShared ? generation : undefined,
  });
  const displaced = !resetAt && (note.displaces || damage) ? text : null;
  const commands: Command[] = [
    { type: 'write', text: next && withReceipts(next, signed), displaced, resetAt },
  ];
  if (resetAt) commands.push({ type: 'removeTraces', generation });
  return perform(state, ...commands, remove);
}

/**
 * Finds the number of the note's last change that is saved already, and which part of the note can
 * save the later changes.
 */
function assess(
  { generation, since }: RecordState,
  note: RescueNote,
  { text, receipts }: Reading,
  version: number,
): { saved: number; use: 'nothing' | 'record' | 'actions' | 'backup' } {
  const known = note.known[fingerprint(text)];
  const saved = Math.max(note.saved, known ?? 0, receipts?.saved[note.tab] ?? 0);
  // For a note with no `generation`, only its time shows whether it is from before a reset.
  const isOutdated =
    note.generation === undefined
      ? note.at < Math.max(since, receipts?.since ?? 0)
      : isOlder(note.generation, generation);
  if (isOutdated || saved >= note.through) return { saved, use: 'nothing' };
  const fits = known !== undefined || (note.clearing?.number ?? 0) > saved;
  if (fits && note.record !== undefined) return { saved, use: 'record' };
  return { saved, use: note.actions && note.version === version ? 'actions' : 'backup' };
}

/**
 * The record's text after a note's actions, or `undefined` if decoding, reducing or encoding fails.
 */
function replayNote(
  state: RecordState,
  { data, actions }: Decoding,
  saved: number,
  context: RecordContext,
): Text | undefined {
  const { reducer, initial } = state.history.module as SliceModule;
  const unsaved = actions?.filter(({ number }) => number > saved);
  if (!unsaved) return undefined;
  try {
    const applied = unsaved.map(({ action }) => ({ action, reducer }));
    const { slice, failures } = replay(data ? data.complete(initial) : initial, applied);
    return failures.length ? undefined : (tryToEncode(state, context, slice) ?? undefined);
  } catch {
    return undefined;
  }
}
