// The order of a turn: check the marker, read, sweep, apply rescue notes, catch up and write.
import { examine, type Found } from '../format/examine-record.js';
import { addReceipt } from '../format/receipts.js';
import { withReceipts } from '../format/record-format.js';
import type { Text } from '../persist-types.js';
import { failure } from '../reports.js';
import {
  forgetOldSaves,
  hasUnsaved,
  isClearing,
  markSaved,
  snapshotOf,
} from '../slice/slice-history.js';
import { applyNote, isNoteDue } from './apply-note.js';
import { isOlder } from './marker.js';
import type {
  Answer,
  Command,
  Effect,
  Reading,
  RecordContext,
  RecordState,
  Seen,
  Transition,
  Turn,
} from './protocol-types.js';
import { andThen, hasChangesToWrite, perform, withTurn } from './record-state.js';
import { lacksOwnSave, takeOver } from './take-over.js';

/** Decides what the turn does next, from what it has found out so far. */
export function advance(state: RecordState, context: RecordContext): Transition {
  const { goal, access, hasChecked, reading, notes = [], decoding } = state.turn as Turn;
  const mayWrite = access !== 'read';
  // Without the lock, only a check after the read shows that no reset came between the two.
  if (!hasChecked && (mayWrite || reading)) return perform(state, { type: 'check' });
  if (!reading) return perform(state, { type: 'read' });

  const { generation, isSwept } = state;
  const writtenIn = reading.receipts?.generation ?? generation;
  if (!isSwept) return mayWrite ? sweep(state, reading) : end(state, true);
  if (goal === 'discard') return end(state);
  if (reading.newer) return fail(state, reading.newer, context);
  // The record is from after a reset that this tab hasn't seen, since an `atOnce` turn can't wait
  // for the marker.
  if (access === 'atOnce' && isOlder(generation, writtenIn)) return end(state, true);
  // The record is from before the last reset: a tab wrote it without the lock, after the sweep.
  if (isOlder(writtenIn, generation)) {
    return mayWrite ? perform(state, { type: 'write', text: null }) : end(state, true);
  }

  const due = notes.filter((note) => isNoteDue(state, note, reading, context));
  if (mayWrite && due[0]) return applyNote(withTurn(state, { notes: due }), due[0], context);

  const saves = (goal === 'save' || goal === 'sync') && hasChangesToWrite(state);
  const catchesUp =
    goal === 'verify' ? lacksOwnSave(state, reading, context) : goal !== 'save' || saves;
  if (catchesUp && reading.text !== state.seen?.text) {
    if (!state.seen && reading.text !== null) {
      const reason =
        "It holds a record that couldn't be read at start-up. Open it again to use it.";
      return fail(state, new Error(reason), context);
    }
    if (reading.record && !decoding)
      return perform(state, { type: 'decode', record: reading.record });
    return andThen(takeOver(state, reading, decoding ?? {}, context), (next) =>
      advance(next, context),
    );
  }

  const [backup] = state.backups;
  if (!mayWrite) return end(state, due.length > 0 || backup !== undefined);
  if (backup !== undefined) return perform(state, { type: 'backUp', text: backup });
  return saves ? write(state, reading, context) : end(state);
}

/** Takes in how the last commands went, and goes on. */
export function takeAnswer(state: RecordState, answer: Answer, context: RecordContext): Transition {
  const { awaiting, notes, reading } = state.turn as Turn;
  const goOn = (next: RecordState, changes: Partial<Turn> = {}): Transition =>
    advance(withTurn(next, changes), context);
  const unread = { reading: undefined, decoding: undefined };
  if (!awaiting) return goOn(state);

  if (answer.type === 'read') return advance(takeReading(state, answer, context), context);
  if (answer.type === 'decoded') return goOn(state, { decoding: answer });

  if (awaiting.type === 'removeNote') {
    // Even a write that has failed may have landed, so the record is read again in any case.
    const outcome = 'The last changes of a closed page stay in its note.';
    const effects: Effect[] =
      answer.type === 'failed'
        ? [{ type: 'report', problem: failure(context.key, 'write', answer.cause, outcome) }]
        : [];
    return andThen({ state, effects }, (next) => goOn(next, { ...unread, notes: notes?.slice(1) }));
  }
  if (answer.type === 'failed') {
    return fail(
      answer.isUnwritten ? { ...state, attempt: undefined } : state,
      answer.cause,
      context,
    );
  }

  switch (awaiting.type) {
    case 'check':
      return goOn(state, { hasChecked: true });
    case 'backUp':
      return goOn({ ...state, backups: state.backups.slice(1) });
    case 'markSwept':
      return goOn({ ...state, isSwept: true }, { ...unread, notes: undefined });
    case 'removeTraces':
      return state.newer ? fail(state, state.newer, context) : end(state);
    default: {
      const { now, hasCompany, isMarkerShared } = reading as Reading;
      if (awaiting.type === 'write' && awaiting.text === state.attempt?.seen.text) {
        return end(confirm(state, now));
      }
      // The command has removed a record from before the last reset, so the key is empty now.
      return goOn(state, { reading: { text: null, now, hasCompany, isMarkerShared } });
    }
  }
}

function takeReading(
  state: RecordState,
  answer: Extract<Answer, { type: 'read' }>,
  { codec }: RecordContext,
): RecordState {
  const { access, hasChecked, notes = answer.notes } = state.turn as Turn;
  const { attempt, seen } = state;
  const { text, now } = answer;
  const isSeen = text === seen?.text;
  // The text that was last seen isn't parsed again, which keeps a save cheap.
  const found: Found = isSeen && text ? { text, receipts: seen.receipts } : examine(text, codec);
  const next = withTurn(
    { ...state, history: forgetOldSaves(state.history, now), newer: found.newer },
    { reading: { ...answer, ...found }, notes, hasChecked: hasChecked && access !== 'read' },
  );
  if (text === attempt?.seen.text) return confirm(next, now);
  return isSeen ? { ...next, attempt: undefined } : next;
}

/** Removes all that is stored from before the last reset. Only then is anything written again. */
function sweep(state: RecordState, { newer, now }: Reading): Transition {
  const { generation } = state;
  const removeTraces: Command = { type: 'removeTraces', generation };
  // A newer release's record is for that release to remove.
  if (newer) return perform(state, removeTraces);
  // A tab that reads no marker recognises a reset by its time, so `since` becomes the time.
  const since = Math.max(state.since + 1, now);
  const commands: Command[] = [{ type: 'write', text: null, resetAt: since }, removeTraces];
  if (state.turn?.goal !== 'discard') commands.push({ type: 'markSwept', generation });
  return perform({ ...state, since }, ...commands);
}

function write(state: RecordState, reading: Reading, context: RecordContext): Transition {
  const { history, generation, hasNote } = state;
  const before = state.seen as Seen;
  let snapshot = snapshotOf(history);
  let content: Text = null;
  let refused: Transition = { state };
  try {
    if (snapshot.slice !== undefined) {
      content = context.codec.encode(snapshot.slice, history.module?.initial);
    }
  } catch (cause) {
    const problem = failure(context.key, 'write', cause, 'The change is not saved.');
    const refusal = { through: snapshot.through, error: problem.error };
    refused = { state: { ...state, refusal }, effects: [{ type: 'report', problem }] };
    // The new value can't be stored, but the record of a slice that was thrown away must still go.
    if (!isClearing(history)) return andThen(refused, end);
    snapshot = { through: history.cleared, slice: undefined };
  }

  return andThen(refused, (next) => {
    const since = state.since + Number(isClearing(history));
    if (content === before.content && before.isUsed) {
      const saved = markSaved(history, snapshot, state.receipt ? reading.now : undefined);
      return end({ ...next, since, history: saved });
    }
    const receipts =
      hasNote || reading.hasCompany || before.receipts
        ? addReceipt(before.receipts, context.tab, snapshot.through, {
            since,
            generation: reading.isMarkerShared ? generation : undefined,
          })
        : undefined;
    const text = content && receipts ? withReceipts(content, receipts) : content;
    return perform(
      { ...next, since, attempt: { seen: { text, content, receipts, isUsed: true }, snapshot } },
      { type: 'write', text, displaced: before.isUsed ? null : before.text },
    );
  });
}

/** The write that was attempted has landed. */
function confirm(state: RecordState, now: number): RecordState {
  const { seen, snapshot } = state.attempt as NonNullable<RecordState['attempt']>;
  const receipt = seen.text && seen.receipts ? snapshot.through : 0;
  const history = markSaved(state.history, snapshot, receipt ? now : undefined);
  return { ...state, seen, receipt, history, attempt: undefined };
}

function end(state: RecordState, needsLock = false): Transition {
  const hasNote = state.hasNote && hasUnsaved(state.history);
  const effects: Effect[] = [{ type: 'end', needsLock }];
  if (state.hasNote && !hasNote) effects.push({ type: 'removeOwnNote' });
  return { state: { ...state, hasNote, turn: undefined }, effects };
}

function fail(state: RecordState, cause: unknown, { key }: RecordContext): Transition {
  const { goal, access, reading } = state.turn as Turn;
  const isOpening = goal === 'open' && access === 'read';
  // A record that couldn't be read at start-up is never overwritten. An outbox's is the exception,
  // and the only one with a module this early: its queue is made by actions alone, which can be
  // applied to a record that is read later.
  const isUnread = isOpening && !reading && !state.history.module;
  const problem = isOpening
    ? failure(key, 'read', cause, 'It will not be overwritten.')
    : goal === 'save' || goal === 'sync' || (!state.isSwept && access !== 'read')
      ? failure(key, 'write', cause, 'The change is not saved.')
      : failure(key, 'read', cause, "This tab doesn't show the change.");
  return {
    state: { ...state, turn: undefined, seen: isUnread ? undefined : state.seen },
    effects: [
      { type: 'end', error: problem.error },
      { type: 'report', problem },
    ],
  };
}
