// No write is dropped on a guess, and none blocks quietly. This judges one tab's tries, endings and
// reports by the answers that the server has given it.
import assert from 'node:assert/strict';
import type { Tab } from '../../../persist/simulation/browser';
import type { Note, Try } from './server';

export const STUCK_TRIES = 5;
const CONFLICT_MS = 30_000;
const LONGEST_RETRY_AFTER_MS = 300_000;
/** What a save before a try, and a hidden page's slow timers, may add to a wait. */
const LATE_MS = 3000;

/** The `retryDelay` of the apps that have one. It tells by both of its parameters. */
export const ownDelay = (tries: number, error: unknown) =>
  tries * 1000 + (error instanceof Error ? 4000 : 0);

export class TryRules {
  readonly reports: string[] = [];
  readonly #dueReports: string[] = [];
  readonly #dueEndings = new Map<Note, string>();
  readonly #nextTryAt = new Map<Note, number>();
  /** For how long each write has waited after 409s. */
  readonly #conflictMs = new Map<Note, number>();

  constructor(
    readonly tab: Tab,
    readonly hasOwnDelay: boolean,
  ) {}

  began(note: Note, { beganAt, failedBefore }: Try): void {
    const { text, tries } = note;
    assert.ok(!this.#dueEndings.has(note), `${text} is tried after its last answer`);
    const failed = tries.filter(({ answer }) => answer);
    assert.ok(
      failedBefore <= failed.length &&
        failedBefore >= failed.filter(({ tab }) => tab === this.tab).length,
      `${text} shows a wrong count of tries`,
    );
    const dueAt = this.#nextTryAt.get(note);
    if (dueAt === undefined) return;
    assert.ok(beganAt > dueAt - 2, `${text} is tried too soon`);
    assert.ok(beganAt < Math.max(dueAt, this.tab.wokeAt) + LATE_MS, `${text} is tried too late`);
  }

  answered(note: Note, { answer, failedBefore, endedAt }: Try, isOnline: boolean): void {
    const { kind, value, retryAfterMs = 0 } = answer!;
    const tries = failedBefore + 1;
    const isResumed = note.author !== this.tab;
    const delay = this.hasOwnDelay
      ? ownDelay(tries, value)
      : Math.max(
          Math.min(1000 * 2 ** failedBefore, 30_000),
          Math.min(retryAfterMs, LONGEST_RETRY_AFTER_MS),
        );

    let isRefused = kind === 'refused';
    if (kind === 'conflict' || kind === 'stillRunning') {
      const waited = this.#conflictMs.get(note) ?? 0;
      isRefused = (tries === 1 && !isResumed) || waited >= CONFLICT_MS;
      this.#conflictMs.set(note, waited + delay);
    }
    if (isRefused) {
      this.#dueEndings.set(note, 'failure');
      if (isResumed && note.request === 'add') this.#expectReport(note, 'failed');
    } else if (kind === 'saved' || kind === 'errorInResult') {
      this.#dueEndings.set(note, 'success');
      if (kind === 'errorInResult') this.#expectReport(note, 'counts');
    } else {
      this.#nextTryAt.set(note, endedAt! + delay);
      if (tries >= STUCK_TRIES && isOnline) this.#expectReport(note, 'holds');
    }
  }

  ended(note: Note, kind: string): void {
    if (kind === 'aborted') assert.ok(note.withdrawnAt, `${note.text} is taken back unasked`);
    else assert.equal(kind, this.#dueEndings.get(note), `${note.text} ends in ${kind} on a guess`);
  }

  /** Called between tasks. */
  check(): void {
    if (this.reports.join() !== this.#dueReports.join())
      assert.fail(`reported [${this.reports.join()}], and not [${this.#dueReports.join()}]`);
    for (const [{ text, ending }, kind] of this.#dueEndings)
      assert.ok(ending, `${text} doesn't end in ${kind}`);
  }

  /** A report is known by its write and its first verb. */
  #expectReport({ text }: Note, verb: string): void {
    const report = `${text} ${verb}`;
    if (!this.#dueReports.includes(report)) this.#dueReports.push(report);
  }
}
