// The protocol by which one tab keeps a slice and its record in step. Storage, time and the runtime
// stay outside: they come in as events, and are acted on by effects and commands.
import {
  addAction,
  addClearing,
  emptyHistory,
  replaceValue,
  type SliceHistory,
} from '../slice/slice-history.js';
import type { News } from '../tabs/other-tabs.js';
import { isResetSince, type SliceMark } from './marker.js';
import type {
  Effect,
  RecordContext,
  RecordEvent,
  RecordState,
  Transition,
} from './protocol-types.js';
import { giveWay, INITIAL_STATE, tryToEncode } from './record-state.js';
import { completeSlice } from './take-over.js';
import { advance, takeAnswer } from './turn.js';

/**
 * The next state of a record after an event, with what is to be done. It changes nothing, and calls
 * only the app's pure functions.
 */
export function step(state: RecordState, event: RecordEvent, context: RecordContext): Transition {
  const { history } = state;
  const changeTo = (next: SliceHistory): Transition => ({ state: { ...state, history: next } });
  switch (event.type) {
    case 'acted':
      return changeTo(addAction(history, event, event.value));
    case 'replaced':
      return changeTo(replaceValue(history, event.value, event.isUnknown));
    case 'cleared':
      return changeTo(addClearing(history));
    case 'loaded':
      return completeSlice(state, event, context);
    case 'displaced':
      return giveWay(
        state,
        context,
        'The app had changed the slice before attach. The record takes its place, and it goes to a backup.',
        tryToEncode(state, context, event.value),
      );
    case 'leftNote':
      return { state: { ...state, hasNote: true } };
    case 'reset':
      return drop(state, event);
    case 'marked':
      return learn(state, event);
    case 'heard':
      return hear(state, event);
    case 'began':
      return advance({ ...state, turn: { goal: event.goal, access: event.access } }, context);
    default:
      return takeAnswer(state, event, context);
  }
}

/** Takes in what the marker says of the slice. */
function learn(state: RecordState, mark: SliceMark): Transition {
  if (isResetSince(state.generation, mark.generation)) {
    return drop(state, mark, { type: 'show' });
  }
  // A lost marker shows generation 0 and calls every slice swept, though a sweep may still be due.
  const isSwept = mark.generation || mark.passed ? mark.isSwept : state.isSwept;
  if (isSwept === state.isSwept && mark.generation === state.generation) return { state };
  const next = { ...state, generation: mark.generation, isSwept };
  return { state: isSwept === state.isSwept ? next : startTurnAgain(next) };
}

/**
 * Takes in another tab's news. A tab that keeps no marker, because it has no IndexedDB or its
 * release stores records without one, can tell of a reset only by news.
 */
function hear(state: RecordState, { removed, resetAt = 0, isMarked }: News): Transition {
  const next = {
    ...state,
    since: Math.max(state.since, resetAt),
    receipt: removed ? 0 : state.receipt,
  };
  if (!isMarked && resetAt > state.since) {
    return drop(next, next, { type: 'followReset' }, { type: 'show' });
  }
  // A tab that opened during a sweep may have read a stale copy, if the record names no generation.
  const { generation, seen } = state;
  const isInDoubt = removed && generation && seen?.text && seen.receipts?.generation === undefined;
  return { state: next, effects: isInDoubt ? [{ type: 'lookAgain' }] : [] };
}

/** Forgets the slice's value and actions after a reset, which has made them all out of date. */
function drop(
  { history, since, turn, newer }: RecordState,
  { generation, isSwept }: SliceMark,
  ...effects: Effect[]
): Transition {
  const emptied = { ...emptyHistory(history.last), module: history.module };
  return {
    state: startTurnAgain({
      ...INITIAL_STATE,
      history: emptied,
      generation,
      isSwept,
      since,
      turn,
      newer,
    }),
    effects: [{ type: 'removeOwnNote' }, ...effects],
  };
}

/** What the turn has read so far may be from before the reset or its sweep. */
function startTurnAgain(state: RecordState): RecordState {
  const { turn } = state;
  if (!turn) return state;
  const awaiting = turn.awaiting?.type === 'check' ? turn.awaiting : undefined;
  return { ...state, turn: { goal: turn.goal, access: turn.access, awaiting } };
}
