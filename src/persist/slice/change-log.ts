import type { Action } from 'redux';

/** How many actions a slice keeps while they can't be saved. */
export const MOST_UNSAVED_ACTIONS = 10_000;
/** How long a saved action is kept, in case another tab's write turns out to have crossed it. */
const KEEP_SAVED_MS = 10_000;

export type SliceReducer = (slice: unknown, action: Action) => unknown;

export interface NumberedAction {
  readonly number: number;
  readonly action: Action;
}

export interface LoggedAction extends NumberedAction {
  readonly at: number;
  /** The reducer that it met, whose module may be gone by now. */
  readonly reducer: SliceReducer;
}

/** A change that threw the slice away: a reset, or a release with `dropState`. */
export interface Clearing {
  readonly number: number;
  readonly at: number;
  readonly isReset: boolean;
}

/** Numbers one tab's changes to a slice, and keeps the actions that may have to be applied again. */
export class ChangeLog {
  #last = 0;
  #saved = 0;
  /** No change up to this number can be applied again. */
  #forgotten = 0;
  #unknown = 0;
  #actions: LoggedAction[] = [];
  #saves: { readonly through: number; readonly at: number }[] = [];
  #clearing: Clearing | undefined;

  /** The number of the last change. */
  get last(): number {
    return this.#last;
  }

  /** The number of the last change that is in the record. */
  get saved(): number {
    return this.#saved;
  }

  get hasUnsaved(): boolean {
    return this.#last > this.#saved;
  }

  /** Whether there are saved changes that could still be applied again. */
  get hasRecentSaves(): boolean {
    this.#forgetOldSaves();
    return this.#saves.length > 0;
  }

  get unsavedClearing(): Clearing | undefined {
    return this.#clearing && this.#clearing.number > this.#saved ? this.#clearing : undefined;
  }

  /** The actions that aren't saved, or `undefined` if they are only a part of what isn't. */
  get unsavedActions(): readonly LoggedAction[] | undefined {
    if (this.#forgotten > this.#saved) return undefined;
    return this.#actions.filter(({ number }) => number > this.#saved);
  }

  /** Gives up an unsaved change whose actions aren't known. Returns whether there was one. */
  dropUnknown(): boolean {
    const wasUnsaved = this.#unknown > this.#saved;
    this.#unknown = 0;
    return wasUnsaved;
  }

  addAction(action: Action, reducer: SliceReducer): void {
    if (this.#actions.length >= MOST_UNSAVED_ACTIONS) this.#forget(this.#saved);
    if (this.#actions.length >= MOST_UNSAVED_ACTIONS) this.#forget(this.#last);
    this.#actions.push({ number: ++this.#last, at: Date.now(), action, reducer });
  }

  /** Notes a change that has to be saved, but that another tab's record may do without. */
  addCorrection(): void {
    this.#last++;
  }

  /** Notes a change whose actions aren't known. Another tab's record takes its place. */
  addUnknown(): void {
    this.#unknown = ++this.#last;
  }

  addClearing(isReset: boolean): void {
    const wasReset = this.unsavedClearing?.isReset ?? false;
    this.#forget(this.#last);
    this.#clearing = { number: ++this.#last, at: Date.now(), isReset: isReset || wasReset };
  }

  /** `mayBeUndone` keeps the actions for a while. */
  markSaved(through: number, mayBeUndone: boolean): void {
    this.#saved = Math.max(this.#saved, through);
    if (mayBeUndone) this.#saves.push({ through, at: Date.now() });
    else this.#forget(through);
    this.#forgetOldSaves();
  }

  /**
   * The record has turned out to hold the changes up to `through` only, or none of the recent ones.
   * Returns whether the others can be applied again.
   */
  undoSaves(through: number | undefined): boolean {
    this.#forgetOldSaves();
    const possible = through === undefined || through >= this.#forgotten;
    if (possible) this.#saved = Math.min(this.#saved, through ?? this.#forgotten);
    this.#saves = [];
    return possible;
  }

  /** Gives up the changes made until a time, and all of them if they can't be told apart. */
  discardUntil(time: number): void {
    const next = this.unsavedActions?.find(({ at }) => at > time);
    this.markSaved(next ? next.number - 1 : this.#last, false);
  }

  #forgetOldSaves(): void {
    const cutOff = Date.now() - KEEP_SAVED_MS;
    const old = this.#saves.filter(({ at }) => at < cutOff).at(-1);
    if (old) this.#forget(old.through);
  }

  #forget(through: number): void {
    this.#forgotten = Math.max(this.#forgotten, through);
    this.#actions = this.#actions.filter(({ number }) => number > through);
    this.#saves = this.#saves.filter((save) => save.through > through);
  }
}
