// How a slice is built on a record that this tab hasn't written.
import type { Found } from '../format/examine-record.js';
import { AsyncMergeError, type Decoded } from '../format/slice-codec.js';
import { reasonOf } from '../reports.js';
import {
  isClearing,
  markSaved,
  markSavedElsewhere,
  MOST_UNSAVED_ACTIONS,
  orElse,
  replay,
  snapshotOf,
  undoSaves,
  unsavedActions,
  type SliceModule,
} from '../slice/slice-history.js';
import type {
  Decoding,
  Reading,
  RecordContext,
  RecordState,
  Transition,
} from './protocol-types.js';
import { andThen, giveWay, NO_RECORD, refuse, see, tryToEncode, withTurn } from './record-state.js';

const CHANGED = 'Another tab has changed it, and';
const LEFT_OUT = "That is left out, and this tab's slice goes to a backup.";

/** Builds the slice on the record that was read, with this tab's unsaved actions applied on top. */
export function takeOver(
  state: RecordState,
  reading: Reading,
  { data, refusal }: Decoding,
  context: RecordContext,
): Transition {
  const { text, receipts, record, damage } = reading;
  if (!state.seen) return { state: see(state, reading, true) };

  return andThen(settleOwnSaves(state, reading, context), (settled) => {
    const { history } = settled;
    // If the record was removed, `since` is raised. Any rise tells the other tabs that the record
    // has begun anew.
    const since = Math.max(settled.since + Number(text === null), receipts?.since ?? 0);
    const receipt = since > settled.since ? 0 : settled.receipt;
    const next = see({ ...settled, since, receipt, attempt: undefined }, reading, !!record);

    if (isClearing(history)) return { state: next };
    if (text !== null && !data) return refuse(next, refusal ? refusal.cause : damage, context);
    if (unsavedActions(history)) return rebase(next, data, context);
    if (text !== null) {
      const message = `${CHANGED} this tab's changes can't be applied to that: there are over ${MOST_UNSAVED_ACTIONS}. The other tab's record goes to a backup.`;
      return giveWay(see(next, reading, false), context, message);
    }
    const message = "Another tab has removed it, and this tab's changes go with it.";
    const emptied = { ...next, history: markSaved(history, snapshotOf(history), undefined) };
    return andThen(giveWay(emptied, context, message, null, true), (last) =>
      rebase(last, data, context),
    );
  });
}

/** The slice's module is known now, so that stored data can be made whole. */
export function completeSlice(
  state: RecordState,
  { module, current }: { readonly module: SliceModule; readonly current?: unknown },
  context: RecordContext,
): Transition {
  const { incomplete } = state.history;
  const history = { ...state.history, module, incomplete: undefined };
  const startFrom = (slice: unknown): RecordState => ({
    ...state,
    history: { ...history, value: slice, base: slice },
  });
  if (!incomplete) return { state: { ...state, history } };
  try {
    return { state: startFrom(module.load(incomplete.complete(module.initial, current))) };
  } catch (cause) {
    return refuseToComplete(startFrom(module.initial), cause, context);
  }
}

/** Whether another tab's write has undone one of this tab's. */
export function lacksOwnSave(
  { receipt, since }: RecordState,
  { record, receipts }: Found,
  { tab }: RecordContext,
): boolean {
  if (!record || !receipt) return false;
  return !receipts || (receipts.since <= since && (receipts.saved[tab] ?? 0) < receipt);
}

/** Works out which of this tab's changes are in another tab's record. */
function settleOwnSaves(state: RecordState, reading: Reading, context: RecordContext): Transition {
  const { history, attempt, seen } = state;
  const { text, receipts, now } = reading;
  const receipt = receipts?.saved[context.tab];

  if (receipt !== undefined && receipt > history.saved) {
    return { state: { ...state, receipt, history: markSavedElsewhere(history, receipt, now) } };
  }
  if (lacksOwnSave(state, reading, context)) {
    const next = { ...state, receipt: receipt ?? 0 };
    const undone = receipts && undoSaves(history, receipt);
    if (undone) return { state: { ...next, history: undone }, effects: [{ type: 'saveLater' }] };
    const message = "Another tab has written over this tab's record, which goes to a backup.";
    return giveWay(next, context, message, seen?.text);
  }
  if (attempt?.seen.text && !attempt.seen.receipts && text !== null) {
    const message =
      "A write failed in a way that left its outcome open, and another tab has written since. This tab's actions are applied to that record, where they may be already. It goes to a backup first.";
    return giveWay(state, context, message, text, true);
  }
  return { state };
}

/** Starts again from another tab's data, or from nothing, and applies the unsaved actions to it. */
function rebase(state: RecordState, data: Decoded | undefined, context: RecordContext): Transition {
  const { history } = state;
  const { module } = history;
  const effects = [{ type: 'show' } as const];
  if (!module) {
    // With no module, only `hydrate` can have changed the slice, and its value replaces the record.
    if (unsavedActions(history)?.length) return { state };
    const waiting = { ...history, incomplete: data, value: data?.placeholder };
    return { state: { ...state, history: waiting }, effects };
  }

  let base = module.initial;
  try {
    if (data) base = module.load(data.complete(base, orElse(history.base, base)));
  } catch (cause) {
    return refuseToComplete(state, cause, context);
  }
  const { slice, failures } = replay(base, unsavedActions(history) ?? []);
  const rebased = { ...state, history: { ...history, base, value: slice, unknown: 0 } };
  return andThen({ state: rebased, effects }, (next) => {
    if (!failures.length && history.unknown <= history.saved) return { state: next };
    const thrown = failures.slice(0, 3).map(([type, cause]) => `"${type}" (${reasonOf(cause)})`);
    const why = thrown.length
      ? `the reducer now throws at ${thrown.join(', ')}`
      : "what this tab did before attach can't be applied again";
    // A removal may be a sign-out, so no backup of the user's slice is made then.
    const own = data && tryToEncode(state, context, history.value);
    return giveWay(next, context, `${CHANGED} ${why}. ${LEFT_OUT}`, own, thrown.length > 0);
  });
}

/**
 * Refuses the record, unless `merge` has merely turned out to be async. The record is then read
 * again, in a turn that waits for `merge`.
 */
function refuseToComplete(state: RecordState, cause: unknown, context: RecordContext): Transition {
  if (!(cause instanceof AsyncMergeError)) return refuse(state, cause, context);
  const next = { ...state, seen: NO_RECORD };
  return {
    state: next.turn ? withTurn(next, { decoding: undefined }) : next,
    effects: [{ type: 'lookAgain' }],
  };
}
