import { isPromiseLike } from '../../inner.js';
import type { Awaitable } from '../persist-types.js';
import { failure } from '../reports.js';
import { runSteps, type Steps } from '../storage/run-steps.js';
import { webLocks } from '../tabs/web-locks.js';
import { Turns } from '../tabs/turns.js';
import { noAnswer, within } from '../time-limit.js';
import type { Access, Goal } from './protocol-types.js';
import type { TurnResult, RecordDriver } from './record-driver.js';
import { hasWork, refusalOf } from './record-state.js';

/**
 * A turn that takes longer than this, and than `readTimeout`, is reported and releases its lock.
 */
const LONGEST_TURN_MS = 30_000;

/**
 * The running steps of a turn. If the storage hangs, they go on after the turn has been given up.
 */
interface Run {
  readonly ended: Promise<void>;
  isWaiting?: boolean;
  overdue?: TurnResult;
}

/** Decides when a record's turns are taken, so that only one thing happens to it at a time. */
export class RecordKeeper {
  readonly #turns: Turns;
  /** The turn that this tab is waiting for or having. */
  #turn: Promise<unknown> | undefined;
  #run: Run | undefined;
  /** The goal of a `look` that has been asked for, and hasn't begun. */
  #look: Goal | undefined;

  constructor(readonly driver: RecordDriver) {
    const { storage, readTimeout } = driver.surroundings;
    this.#turns = new Turns(driver.context.key, storage.identity, readTimeout);
  }

  /** Takes turns until the goal is reached. Resolves with the failure, which has been reported. */
  async take(goal: Goal, firstAccess: Access, mayMakeRoom = true): Promise<Error | undefined> {
    const { driver } = this;
    const obstacle = (): Promise<unknown> | undefined => this.#turn ?? driver.surroundings.pause();
    let makeRoom = mayMakeRoom ? driver.surroundings.roomMaker() : undefined;
    for (let access = firstAccess; ;) {
      if (access === 'lock') while (obstacle()) await obstacle();
      else if (access === 'read') while (this.#turn) await this.#turn;
      const isDue = goal !== 'save' || hasWork(driver.state);
      const { error, needsLock, needsRoom } = isDue
        ? await this.#inTurn(goal, access, Boolean(makeRoom))
        : ({} as TurnResult);
      if (needsRoom) makeRoom = (await makeRoom?.(access === 'atOnce')) ? makeRoom : undefined;
      else if (!needsLock) return error ?? refusalOf(driver.state);
      if (needsLock || access !== 'atOnce') access = 'lock';
    }
  }

  /**
   * Reads the record soon, once for any number of calls. It takes no lock, so it blocks no other
   * tab.
   */
  async look(goal: 'follow' | 'verify'): Promise<void> {
    const asked = this.#look;
    this.#look = asked === 'follow' ? asked : goal;
    if (asked) return;
    // Never at once, since this may be called in the middle of a reduction or of a neighbour's turn.
    do await this.#turn;
    while (this.#turn);
    const due = this.#look;
    this.#look = undefined;
    await this.take(due, 'read');
  }

  /** Lets the other tabs have their turns. The rest of this turn's work is done in a new turn. */
  giveUp(): void {
    this.#turns.giveUp();
    this.driver.giveUp();
  }

  #inTurn(goal: Goal, access: Access, mayGetRoom: boolean): Awaitable<TurnResult> {
    const { driver } = this;
    const turns = this.#turns;
    const { storage } = driver.surroundings;
    const locks = access === 'atOnce' || storage.isPrivateToTab ? undefined : webLocks();
    // An `atOnce` turn can't wait. Its storage is synchronous, so a run that is waiting has no
    // write under way, and can safely be overtaken.
    const overtakes = access === 'atOnce' && this.#run?.isWaiting;
    const work = (): TurnResult | Promise<TurnResult> =>
      this.#runAlone(driver.run(goal, access, locks, mayGetRoom), overtakes);
    let result: TurnResult | Promise<TurnResult | undefined>;
    if (access === 'read' || overtakes) result = work();
    else result = locks ? turns.takeWithLock(locks, work) : turns.takeInPage(work);
    if (!isPromiseLike(result)) return result;

    const turn = result
      .then((ended = { needsLock: true }) => ended)
      .catch((cause: unknown) => {
        this.#retry();
        const phase = hasWork(driver.state) ? 'write' : 'read';
        return this.#fail(phase, cause, 'It will be tried again.');
      })
      .finally(() => {
        if (this.#turn === turn) this.#turn = undefined;
      });
    this.#turn ??= turn;
    return turn;
  }

  /** One run at a time, so that a slow write can't land on top of a later one. */
  #runAlone(steps: Steps<TurnResult>, overtakes = false): TurnResult | Promise<TurnResult> {
    if (this.#run && !overtakes) {
      return this.#run.overdue ?? this.#run.ended.then(() => this.#runAlone(steps));
    }
    let end!: () => void;
    const run: Run = (this.#run = { ended: new Promise((resolve) => (end = resolve)) });
    const finish = (result: TurnResult): TurnResult => {
      if (this.#run === run) this.#run = undefined;
      end();
      if (run.overdue) this.#retry();
      return result;
    };

    const result = runSteps(steps);
    if (!isPromiseLike(result)) return finish(result);
    run.isWaiting = true;
    const limit = Math.max(LONGEST_TURN_MS, this.driver.surroundings.readTimeout);
    return within(limit, result.then(finish), () => {
      this.giveUp();
      end();
      return (run.overdue = this.#fail('write', noAnswer(limit), 'Saving waits until it does.'));
    });
  }

  #retry(): void {
    const { state, surroundings, name } = this.driver;
    if (hasWork(state)) surroundings.act('saveLater', name);
  }

  #fail(phase: 'read' | 'write', cause: unknown, outcome: string): TurnResult {
    const { driver } = this;
    return { error: driver.report(failure(driver.context.key, phase, cause, outcome)) };
  }
}
