// What the server has seen of the users' notes, and the rules that this has to keep.
import assert from 'node:assert/strict';

export interface Note {
  readonly text: string;
  readonly tab: number;
  /** Moments are numbered in the order in which they happen. */
  readonly madeAt: number;
  /** When its tab first showed it as stored. */
  storedAt?: number;
  /** When the server first saved or refused it. */
  decidedAt?: number;
  id?: string;
  isDiscarded?: boolean;
}

export class Rules {
  readonly notes = new Map<string, Note>();
  /** Each sign-out: its moment, and the time by the clock at which its flush resolved. */
  readonly signOuts: { readonly at: number; flushedMs?: number }[] = [];
  #moment = 0;

  now(): number {
    return ++this.#moment;
  }

  /** A try begins. `checkedMs` is the latest time at which its tab can have missed a sign-out. */
  tried(note: Note, id: string, checkedMs: number): void {
    assert.equal((note.id ??= id), id, `${note.text} is sent under two ids`);
    const isOld = this.signOuts.some(
      ({ at, flushedMs = Infinity }) => note.madeAt < at && flushedMs < checkedMs,
    );
    assert.ok(!isOld, `${note.text} is sent as the next user`);
  }

  /** The notes that the server has to get: stored, not discarded, and not dropped by a sign-out. */
  due(hasSettled: (note: Note) => boolean): Note[] {
    return [...this.notes.values()].filter(
      (note) => note.storedAt && !note.isDiscarded && hasSettled(note),
    );
  }

  expectInOrder(notes: readonly Note[]): void {
    for (const first of notes) {
      for (const second of notes) {
        const isBefore =
          (first.tab === second.tab ? first.madeAt : first.storedAt!) < second.madeAt;
        assert.ok(
          !isBefore || first.decidedAt! < second.decidedAt!,
          `${second.text} overtakes ${first.text}`,
        );
      }
    }
  }
}
