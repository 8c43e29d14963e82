import { isPromiseLike } from '../../inner.js';
import { namedError } from '../../base/mistake.js';
import { within } from '../delay.js';
import type { News } from '../tabs/other-tabs.js';
import { NewerRecordError } from '../format/record-format.js';
import type { RecordParts } from '../format/record-parts.js';
import { runSteps, type Steps } from './run-steps.js';
import { SliceRecord } from '../slice/slice-record.js';
import type { Turn } from '../tabs/turns.js';

/** How long a turn may take, at least, before it is reported and the other tabs get theirs. */
const LONGEST_TURN_MS = 30_000;

type Outcome = Error | undefined;

/** Decides when one record is read and written, and has only one thing happen to it at a time. */
export class RecordKeeper {
  readonly #record: SliceRecord;
  /** The turn that this tab is waiting for or having. */
  #turn: Promise<unknown> | undefined;
  /** The steps that are running. They outlast their turn if the storage hangs. */
  #running: { readonly ended: Promise<void>; overdue?: Error } | undefined;
  /** Whether there is news that hasn't been looked into. */
  #hasNews = false;
  /** Whether this tab has a note in `localStorage`. */
  #hasNote = false;
  /** The newer record that following has reported already. */
  #reportedNewer: string | undefined;

  constructor(
    private readonly parts: RecordParts,
    /** Asks for a save after the usual delay. */
    private readonly saveLater: () => void,
  ) {
    this.#record = new SliceRecord(parts);
  }

  get hasWork(): boolean {
    return this.parts.slice.log.hasUnsaved && !this.#record.refusal;
  }

  /** The stored slice, or `undefined`. Opening waits for a turn only if it has notes to apply. */
  async open(): Promise<unknown> {
    if (this.#hasNotesToApply()) {
      try {
        return await this.parts.turns.take((turn) => runSteps(this.#record.open(turn)));
      } catch {
        // The notes stay for a later turn.
      }
    }
    return runSteps(this.#record.open());
  }

  /**
   * Writes the unsaved changes, and resolves with the failure, if any. `atOnce` does without the
   * Web Lock, so that a synchronous storage is written before this returns.
   */
  async save(atOnce: boolean): Promise<Outcome> {
    while (this.#turn && !atOnce) await this.#turn;
    const outcome = this.hasWork
      ? await this.#inTurn((turn) => this.#save(turn), atOnce)
      : undefined;
    return outcome ?? this.#record.refusal;
  }

  takeLoss(): Outcome {
    return this.#record.takeLoss();
  }

  /** Takes note of news, if it concerns this record. `lookIntoNews` acts on it. */
  hear(news: News): void {
    const { key, notes } = this.parts;
    if (news.key === null || news.key === key) this.#record.hear(news);
    else if (news.removed || !notes.isNoteKey(news.key)) return;
    this.#hasNews = true;
  }

  /** Follows the other tabs if `sync` is on. If not, it only sees that nothing has been lost. */
  async lookIntoNews(modulesChanged: boolean): Promise<void> {
    while (this.#turn) await this.#turn;
    const { options, slice } = this.parts;
    const hasNews = this.#hasNews;
    this.#hasNews = false;
    if ((hasNews && options.sync) || (modulesChanged && slice.module && this.#hasNotesToApply())) {
      await this.#inTurn((turn) => this.#follow(turn, true), false);
    } else if (hasNews && slice.log.hasRecentSaves) {
      await this.#inTurn((turn) => this.#follow(turn, false), false);
    }
  }

  /** Leaves a note of the unsaved changes. Returns whether they are safe now. */
  leaveNote(): boolean {
    const { notes, reports, tabs } = this.parts;
    if (!this.hasWork) return true;
    if (!notes.arePossible) return false;
    try {
      const note = this.#record.writeNote();
      if (!note) return false;
      // Actions may carry what `pick` leaves out, so they are added only where they can be needed.
      const leave = (withActions: boolean): boolean =>
        notes.leave({ ...note, actions: withActions ? this.#encodeActions() : undefined });
      try {
        this.#hasNote = leave(tabs.exist);
      } catch (error) {
        if (tabs.exist) throw error;
        this.#hasNote = leave(true);
      }
      return this.#hasNote;
    } catch (cause) {
      reports.failure('write', cause, 'The last changes are lost if the page closes now.');
      return false;
    }
  }

  #encodeActions(): string | undefined {
    const { codec, slice } = this.parts;
    const actions = slice.log.unsavedActions?.map(({ number, action }) => ({ number, action }));
    try {
      return actions && codec.encodeActions(actions);
    } catch {
      // The note still has the record, which goes to a backup if it can't be used.
      return undefined;
    }
  }

  #hasNotesToApply(): boolean {
    return this.parts.notes.list(this.parts.tabs.id).length > 0;
  }

  *#save(turn: Turn): Steps<Outcome> {
    const { notes, reports, slice, tabs } = this.parts;
    try {
      if (this.hasWork) yield* this.#record.catchUp(turn);
      if (this.hasWork) yield* this.#record.store(turn, this.#hasNote);
      if (this.#hasNote && !slice.log.hasUnsaved) {
        notes.remove(tabs.id);
        this.#hasNote = false;
      }
      return undefined;
    } catch (cause) {
      return reports.failure('write', cause, 'The change is not saved.');
    }
  }

  *#follow(turn: Turn, always: boolean): Steps<Outcome> {
    const { reports, slice } = this.parts;
    const { saved } = slice.log;
    try {
      if (always || (yield* this.#record.isOverwritten())) yield* this.#record.catchUp(turn);
      if (slice.log.saved < saved) this.saveLater();
    } catch (cause) {
      if (cause instanceof NewerRecordError) {
        if (cause.message === this.#reportedNewer) return undefined;
        this.#reportedNewer = cause.message;
      }
      reports.failure('read', cause, "This tab doesn't show the change.");
    }
    return undefined;
  }

  #inTurn(steps: (turn: Turn) => Steps<Outcome>, atOnce: boolean): Outcome | Promise<Outcome> {
    const { reports, turns } = this.parts;
    const work = (turn: Turn): Outcome | Promise<Outcome> => this.#runAlone(steps(turn));
    const outcome = atOnce ? turns.takeInPage(work) : turns.take(work);
    if (!isPromiseLike(outcome)) return outcome;

    const turn = outcome
      .catch((cause: unknown) => {
        if (this.hasWork) this.saveLater();
        else this.#hasNews = true;
        return reports.failure(this.hasWork ? 'write' : 'read', cause, 'It will be tried again.');
      })
      .finally(() => {
        if (this.#turn === turn) this.#turn = undefined;
      });
    this.#turn ??= turn;
    return turn;
  }

  /** One run at a time, so that a slow write can't land on top of a later one. */
  #runAlone(steps: Steps<Outcome>): Outcome | Promise<Outcome> {
    if (this.#running) {
      return this.#running.overdue ?? this.#running.ended.then(() => this.#runAlone(steps));
    }
    let end = (): void => undefined;
    const running: { readonly ended: Promise<void>; overdue?: Error } = {
      ended: new Promise((resolve) => (end = resolve)),
    };
    this.#running = running;
    const finish = (outcome: Outcome): Outcome => {
      this.#running = undefined;
      end();
      if (running.overdue && this.hasWork) this.saveLater();
      return outcome;
    };

    const outcome = runSteps(steps);
    if (!isPromiseLike(outcome)) return finish(outcome);
    const limit = Math.max(LONGEST_TURN_MS, this.parts.readTimeout);
    return within(limit, outcome.then(finish), () => {
      const cause = namedError('TimeoutError', `The storage gave no answer in ${limit} ms.`);
      running.overdue = this.parts.reports.failure('write', cause, 'Saving waits until it does.');
      end();
      return running.overdue;
    });
  }
}
