// Questions about a record's state, and the small changes that the protocol's steps share.
import type { Found } from '../format/examine-record.js';
import { withoutReceipts } from '../format/record-format.js';
import { failure, loss } from '../reports.js';
import { emptyHistory, hasUnsaved } from '../slice/slice-history.js';
import type {
  Command,
  Effect,
  RecordContext,
  RecordState,
  Seen,
  Transition,
  Turn,
} from './protocol-types.js';

export const NO_RECORD: Seen = { text: null, content: null, isUsed: true };

export const INITIAL_STATE: RecordState = {
  history: emptyHistory(),
  generation: 0,
  isSwept: true,
  seen: NO_RECORD,
  receipt: 0,
  since: 0,
  backups: [],
};

/** Why the slice as it is now can't be stored. */
export function refusalOf({ refusal, history }: RecordState): Error | undefined {
  return refusal?.through === history.last ? refusal.error : undefined;
}

export function hasChangesToWrite(state: RecordState): boolean {
  return hasUnsaved(state.history) && !refusalOf(state);
}

export function hasWork(state: RecordState): boolean {
  return !state.isSwept || state.backups.length > 0 || hasChangesToWrite(state);
}

export function withTurn(state: RecordState, changes: Partial<Turn>): RecordState {
  return { ...state, turn: { ...(state.turn as Turn), ...changes } };
}

/** The turn goes on when these commands have been carried out. */
export function perform(state: RecordState, ...commands: Command[]): Transition {
  return { state: withTurn(state, { awaiting: commands.at(-1) }), commands };
}

/** Chains two transitions, and keeps the effects of both. */
export function andThen(first: Transition, next: (state: RecordState) => Transition): Transition {
  const second = next(first.state);
  return { ...second, effects: [...(first.effects ?? []), ...(second.effects ?? [])] };
}

/** Takes note of what is under the key. */
export function see(state: RecordState, { text, receipts }: Found, isUsed: boolean): RecordState {
  const seen =
    text === null
      ? { ...NO_RECORD, receipts: state.seen?.receipts }
      : { text, content: receipts ? withoutReceipts(text) : text, receipts, isUsed };
  return { ...state, seen };
}

/** Reports that the record last seen can't be used, and marks it to be backed up before a write. */
export function refuse(state: RecordState, cause: unknown, { key }: RecordContext): Transition {
  const outcome = `It will be copied to "${key}:backup:<n>" before it is replaced.`;
  return {
    state: { ...state, seen: state.seen && { ...state.seen, isUsed: false } },
    effects: [{ type: 'report', problem: failure(key, 'read', cause, outcome) }],
  };
}

/** Reports a loss. If `text` is given, it is queued for a backup. */
export function giveWay(
  state: RecordState,
  { key }: RecordContext,
  message: string,
  text?: string | null,
  failsFlush = false,
): Transition {
  const report: Effect = { type: 'report', problem: loss(key, message), failsFlush };
  return {
    state: text ? { ...state, backups: [...state.backups, text] } : state,
    effects: [report],
  };
}

/**
 * The record's text for a value of the slice, or `null` if the value is missing or can't be stored.
 */
export function tryToEncode(
  { history }: RecordState,
  { codec }: RecordContext,
  slice: unknown,
): string | null {
  try {
    return codec.encode(slice, history.module?.initial);
  } catch {
    return null;
  }
}
