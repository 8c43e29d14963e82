import { LOAD } from '../../inner.js';
import { SliceCodec } from '../format/slice-codec.js';
import type { Awaitable, PersistenceOptions, SliceOptions, Text } from '../persist-types.js';
import { failure, sendReport, type Problem } from '../reports.js';
import { unsavedActions } from '../slice/slice-history.js';
import { Backups } from '../storage/backups.js';
import type { MarkerStore } from '../storage/marker-store.js';
import { isStorageFull, type RecordStorage } from '../storage/record-storage.js';
import { RescueNotes } from '../storage/rescue-notes.js';
import { wait, type Steps } from '../storage/run-steps.js';
import { Notices } from '../tabs/notices.js';
import type { OtherTabs } from '../tabs/other-tabs.js';
import { webLocks } from '../tabs/web-locks.js';
import { writeNote } from './apply-note.js';
import type {
  Access,
  Answer,
  Command,
  Effect,
  Goal,
  RecordContext,
  RecordEvent,
} from './protocol-types.js';
import { hasChangesToWrite, INITIAL_STATE } from './record-state.js';
import { step } from './step.js';

/** What the records of one persistence share. */
export interface Surroundings {
  readonly options: PersistenceOptions;
  readonly readTimeout: number;
  readonly storage: RecordStorage;
  readonly marker: MarkerStore;
  readonly tabs: OtherTabs;
  /** Reads the marker, and tells every record what it says. */
  readonly check: (atOnce?: boolean) => Awaitable<unknown>;
  /**
   * Returns a function that makes room in a full storage, if any record can give way. That function
   * resolves with whether it has made room.
   */
  readonly roomMaker: () => ((atOnce: boolean) => Promise<boolean>) | undefined;
  /** Pending while no lock may be asked for. */
  readonly pause: () => Promise<unknown> | undefined;
  readonly act: (effect: 'show' | 'followReset' | 'saveLater' | 'lookAgain', name: string) => void;
}

/** How a turn has ended. */
export type TurnResult = Omit<Extract<Effect, { type: 'end' }>, 'type'> & {
  readonly needsRoom?: boolean;
};

interface RunningTurn {
  result?: TurnResult;
  isGivenUp?: boolean;
  readonly mayGetRoom?: boolean;
  /**
   * Set while the protocol is told that the storage is full, if a query's record may yet make room.
   * The failure isn't reported then.
   */
  needsRoom?: boolean;
}

/** Feeds one record's events to the protocol, and carries out what that decides. */
export class RecordDriver {
  state = INITIAL_STATE;
  /** Why some change isn't in the record as it was made. The next flush rejects with it. */
  loss: Error | undefined;
  readonly context: RecordContext;
  readonly notes: RescueNotes;
  readonly notices: Notices;
  readonly #backups: Backups;
  /** The turn whose answers count. */
  #turn: RunningTurn = {};
  #lastReport: string | undefined;

  constructor(
    readonly name: string,
    sliceOptions: SliceOptions,
    readonly surroundings: Surroundings,
  ) {
    const { options, storage, tabs } = surroundings;
    const key = `${options.prefix}:${name}`;
    this.context = {
      key,
      codec: new SliceCodec(name, sliceOptions, options.serializer),
      tab: tabs.id,
    };
    this.notes = new RescueNotes(key, storage, options.rescue ?? true);
    this.notices = new Notices(key, storage, tabs);
    this.#backups = new Backups(key, storage, (problem) => this.report(problem));
  }

  /**
   * Passes an event to the protocol, and carries out the effects. Returns the commands, which only
   * the events of a turn produce.
   */
  send(event: RecordEvent): readonly Command[] {
    const { state, effects = [], commands = [] } = step(this.state, event, this.context);
    const turn = this.#turn;
    this.state = state;
    for (const effect of effects) {
      if (effect.type === 'end') turn.result = effect;
      else if (effect.type === 'removeOwnNote') this.notes.remove(this.context.tab);
      else if (effect.type !== 'report') this.surroundings.act(effect.type, this.name);
      else if (effect.failsFlush) this.loss = this.report(effect.problem);
      else if (!turn.needsRoom) this.report(effect.problem);
    }
    return commands;
  }

  /**
   * Runs one turn. It replaces any turn that is under way, which then has to be taken again. With
   * `mayGetRoom`, a full storage ends the turn with no report, so that the caller can make room.
   */
  *run(
    goal: Goal,
    access: Access,
    locks: LockManager | undefined,
    mayGetRoom: boolean,
  ): Steps<TurnResult> {
    this.#turn = { mayGetRoom };
    const turn = this.#turn;
    let commands = this.send({ type: 'began', goal, access });
    while (!turn.result) {
      let answer: Answer | undefined;
      try {
        for (const command of commands) {
          if (this.#turn !== turn || turn.isGivenUp) return { needsLock: true };
          answer = yield* this.#perform(command, access, locks);
          if (answer) break;
        }
      } catch (cause) {
        answer = { type: 'failed', cause };
      }
      if (this.#turn !== turn) return { needsLock: true };
      const needsRoom = mayGetRoom && answer?.type === 'failed' && isStorageFull(answer.cause);
      turn.needsRoom = needsRoom;
      commands = this.send(answer ?? { type: 'done' });
      turn.needsRoom = false;
      if (needsRoom) return { needsRoom };
    }
    return turn.result;
  }

  /** Stops the turn before its next command, since what the turn has read may be out of date. */
  giveUp(): void {
    this.#turn.isGivenUp = true;
  }

  /** Leaves a rescue note of the unsaved changes. Returns whether the changes are safe now. */
  leaveNote(): boolean {
    const { state, context, notes } = this;
    const { tabs } = this.surroundings;
    if (!hasChangesToWrite(state)) return true;
    try {
      const note = notes.arePossible && writeNote(state, context, Date.now());
      if (!note) return false;
      let isLeft: boolean;
      try {
        // Actions may carry data that `pick` leaves out, so a note has them only if they may be
        // needed: when another tab may change the record, or when the note with the record doesn't
        // fit.
        isLeft = notes.leave({ ...note, actions: tabs.exist ? this.#encodeActions() : undefined });
      } catch (error) {
        if (tabs.exist) throw error;
        isLeft = notes.leave({ ...note, actions: this.#encodeActions() });
      }
      if (isLeft) this.send({ type: 'leftNote' });
      return isLeft;
    } catch (cause) {
      // The caller saves right after this, and a query's record makes room for that save. Only if
      // the save fails too is there something to report.
      const { storage, roomMaker } = this.surroundings;
      if (storage.isSynchronous && isStorageFull(cause) && roomMaker()) return false;
      const outcome = 'The last changes are lost if the page closes now.';
      this.report(failure(context.key, 'write', cause, outcome));
      return false;
    }
  }

  report(problem: Problem): Error {
    const { error, phase } = problem;
    // A tab that follows a newer release's record would otherwise report each write to it.
    const isRepeat = this.state.newer && phase === 'read' && error.message === this.#lastReport;
    this.#lastReport = error.message;
    const report = { ...problem, key: this.context.key, slice: this.name };
    if (!isRepeat) sendReport(report, this.surroundings.options.onError);
    return error;
  }

  *#perform(command: Command, access: Access, locks?: LockManager): Steps<Answer | undefined> {
    const { marker, tabs, check } = this.surroundings;
    const { codec, tab } = this.context;
    switch (command.type) {
      case 'read': {
        const text = yield* this.notices.read(locks, (news) =>
          this.send({ type: 'heard', ...news }),
        );
        return {
          type: 'read',
          text,
          notes: this.notes.list(tab, text),
          now: Date.now(),
          // Without Web Locks a tab can't count the others, so its records always name their generation.
          hasCompany: tabs.exist || (marker.isShared && !webLocks()),
          isMarkerShared: marker.isShared,
        };
      }
      case 'decode':
        try {
          const { record, actions } = command;
          const { base, module } = this.state.history;
          return {
            type: 'decoded',
            data: record && (yield* codec.decode(record, base ?? module?.initial)),
            actions: actions === undefined ? actions : yield* codec.decodeActions(actions),
          };
        } catch (cause) {
          return { type: 'decoded', refusal: { cause } };
        }
      case 'write':
        return yield* this.#write(command, locks);
      case 'backUp':
        yield* this.#backups.keep(command.text);
        break;
      case 'removeNote':
        this.notes.remove(command.tab);
        break;
      case 'removeTraces':
        this.notes.removeOlder(command.generation, true);
        yield* this.#backups.removeAll();
        break;
      case 'markSwept': {
        const { generation } = command;
        const id = `${generation}:${this.name}`;
        marker.change({ type: 'swept', id, generation, names: [this.name], kept: [] });
        yield* wait(check(access === 'atOnce'));
        break;
      }
      case 'check':
        yield* wait(check(access === 'atOnce'));
    }
    return undefined;
  }

  *#write(
    { text, displaced, resetAt }: Extract<Command, { type: 'write' }>,
    locks: LockManager | undefined,
  ): Steps<Answer | undefined> {
    const { storage, marker, tabs } = this.surroundings;
    const { key } = this.context;
    let failed: Answer | undefined;
    try {
      yield* this.#backups.writeRecord(text, displaced, this.#turn.mayGetRoom);
    } catch (cause) {
      // A write that fails may have landed all the same. Only now, before another tab has its turn,
      // can a read tell whether it has.
      try {
        const stored: Text = yield* wait(storage.read(key));
        if (stored !== text) return { type: 'failed', cause, isUnwritten: true };
      } catch {
        // The write may have landed, so it is still announced: no tab may build on a stale copy.
        failed = { type: 'failed', cause };
      }
    }
    const news = { key, removed: text === null, resetAt, isMarked: marker.isShared };
    const notice = locks && tabs.exist ? yield* wait(this.notices.post(locks, text, news)) : 0;
    tabs.announce({ ...news, notice });
    return failed;
  }

  #encodeActions(): string | undefined {
    const actions = unsavedActions(this.state.history);
    // What `hydrate` has done is in no action that another page could apply.
    if (!actions || actions.some(({ action }) => action.type === LOAD)) return undefined;
    try {
      return this.context.codec.encodeActions(
        actions.map(({ number, action }) => ({ number, action })),
      );
    } catch {
      // The note still has the record's text, which goes to a backup if it can't be used.
      return undefined;
    }
  }
}
