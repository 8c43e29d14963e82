// What one tab has made of a slice, and by which actions. All of it is pure.
import type { Action } from 'redux';
import type { Decoded } from '../format/slice-codec.js';

/** How many actions a slice keeps while they can't be saved. */
export const MOST_UNSAVED_ACTIONS = 10_000;
/** How long a saved action is kept, in case another tab turns out to have written over the save. */
const KEEP_SAVED_MS = 10_000;

export type SliceReducer = (slice: unknown, action: Action) => unknown;

export interface SliceModule {
  readonly reducer: SliceReducer;
  readonly initial: unknown;
  /** What the reducer makes of a slice as it is loaded. */
  readonly load: (slice: unknown) => unknown;
}

export interface AppliedAction {
  readonly action: Action;
  /** The reducer that the action met. Its module may have been unloaded since. */
  readonly reducer: SliceReducer;
}

/** Each action points to the one before it, so that adding one copies nothing. */
interface LoggedAction extends AppliedAction {
  readonly number: number;
  readonly previous?: LoggedAction | undefined;
}

/**
 * One tab's changes to a slice. The tab numbers its changes from 1, and the numbers below are
 * those.
 */
export interface SliceHistory {
  /** The slice as the app's own changes have left it. DevTools may be showing another. */
  readonly value?: unknown;
  /** The slice before the unsaved changes. */
  readonly base?: unknown;
  /** Set once the slice's module has been loaded. */
  readonly module?: SliceModule | undefined;
  /** Stored data that waits for the module, since only the initial slice makes it whole. */
  readonly incomplete?: Decoded | undefined;
  /** The last change. */
  readonly last: number;
  /** The last change that is in the record. */
  readonly saved: number;
  /** The last change whose action is no longer kept. No change up to it can be applied again. */
  readonly forgotten: number;
  /** The last change that threw the slice away, as `dropState` does. */
  readonly cleared: number;
  /** The last change whose actions aren't known, such as a change from before `attach`. */
  readonly unknown: number;
  readonly newest?: LoggedAction | undefined;
  /** The recent saves, which can still be undone. */
  readonly saves: readonly { readonly through: number; readonly at: number }[];
}

/** The slice as it was after a change. `undefined` stands for no record. */
export interface Snapshot {
  readonly through: number;
  readonly slice: unknown;
}

export function emptyHistory(last = 0): SliceHistory {
  return { last, saved: last, forgotten: last, cleared: 0, unknown: 0, saves: [] };
}

export function hasUnsaved({ last, saved }: SliceHistory): boolean {
  return last > saved;
}

/** Whether the unsaved changes begin by throwing the slice away. */
export function isClearing({ cleared, saved }: SliceHistory): boolean {
  return cleared > saved;
}

export function snapshotOf({ last, cleared, value }: SliceHistory): Snapshot {
  return { through: last, slice: last === cleared ? undefined : value };
}

/** The unsaved actions, or `undefined` if some of them are no longer kept. */
export function unsavedActions(history: SliceHistory): LoggedAction[] | undefined {
  return history.forgotten > history.saved ? undefined : actionsAfter(history, history.saved);
}

export function addAction(
  history: SliceHistory,
  { action, reducer }: AppliedAction,
  value: unknown,
): SliceHistory {
  const { last, saved, forgotten } = history;
  const kept =
    last - forgotten < MOST_UNSAVED_ACTIONS
      ? history
      : forget(history, saved > forgotten ? saved : last);
  const number = last + 1;
  return {
    ...kept,
    value,
    incomplete: undefined,
    last: number,
    newest: { number, action, reducer, previous: kept.newest },
  };
}

/**
 * The slice has changed with no action. Such a change needs no saving if a load or the library has
 * made it. With `isUnknown` it is saved, but can't be replayed, so the slice goes to a backup if
 * another tab writes first.
 */
export function replaceValue(
  history: SliceHistory,
  value: unknown,
  isUnknown = false,
): SliceHistory {
  const last = history.last + 1;
  if (isUnknown) return { ...history, value, last, unknown: last };
  return { ...history, value, base: hasUnsaved(history) ? history.base : value };
}

export function addClearing({ last, saved, module }: SliceHistory): SliceHistory {
  return { ...emptyHistory(last), module, saved, last: last + 1, cleared: last + 1 };
}

/**
 * Marks the changes up to a snapshot as saved. Given the time `at`, it keeps their actions for a
 * while, so that the save can be undone.
 */
export function markSaved(
  history: SliceHistory,
  { through, slice }: Snapshot,
  at: number | undefined,
): SliceHistory {
  const { saved, cleared, base, saves } = history;
  const next = {
    ...history,
    base: through >= saved && through >= cleared ? slice : base,
    saved: Math.max(saved, through),
  };
  return at === undefined ? forget(next, through) : { ...next, saves: [...saves, { through, at }] };
}

/** Another tab's record has turned out to hold this tab's changes up to a number. */
export function markSavedElsewhere(
  history: SliceHistory,
  through: number,
  at: number,
): SliceHistory {
  const actions = unsavedActions(history)?.filter(({ number }) => number <= through) ?? [];
  const { slice } = replay(orElse(history.base, history.module?.initial), actions);
  return markSaved(history, { through, slice }, at);
}

/**
 * Marks the changes after `through` as unsaved again, since the record has turned out to lack them.
 * By default that is every change whose action is kept. Returns `undefined` if a missing change
 * can't be applied again.
 */
export function undoSaves(
  history: SliceHistory,
  through = history.forgotten,
): SliceHistory | undefined {
  if (through < history.forgotten) return undefined;
  return { ...history, saved: Math.min(history.saved, through), saves: [] };
}

export function forgetOldSaves(history: SliceHistory, now: number): SliceHistory {
  const old = history.saves.filter(({ at }) => at < now - KEEP_SAVED_MS).at(-1);
  return old ? forget(history, old.through) : history;
}

/**
 * Applies actions to a slice. An action whose reducer throws is skipped, and listed in `failures`.
 */
export function replay(
  start: unknown,
  actions: readonly AppliedAction[],
): { slice: unknown; failures: [type: string, cause: unknown][] } {
  let slice = start;
  const failures: [string, unknown][] = [];
  for (const { action, reducer } of actions) {
    try {
      const next = reducer(slice, action);
      if (next === undefined) throw new TypeError('The reducer returned undefined.');
      slice = next;
    } catch (cause) {
      failures.push([action.type, cause]);
    }
  }
  return { slice, failures };
}

/** As `??`, but `null` is a slice like any other. */
export function orElse(slice: unknown, fallback: unknown): unknown {
  return slice === undefined ? fallback : slice;
}

function actionsAfter({ newest }: SliceHistory, number: number): LoggedAction[] {
  const actions = [];
  for (let each = newest; each && each.number > number; each = each.previous) actions.push(each);
  return actions.reverse();
}

function forget(history: SliceHistory, through: number): SliceHistory {
  let newest: LoggedAction | undefined;
  for (const each of actionsAfter(history, through)) newest = { ...each, previous: newest };
  return {
    ...history,
    newest,
    forgotten: Math.max(history.forgotten, through),
    saves: history.saves.filter((save) => save.through > through),
  };
}
