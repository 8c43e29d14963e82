import type { Text } from '../persist-types.js';
import { isStorageFull, type RecordStorage } from './record-storage.js';
import { loss, type Problem } from '../reports.js';
import { wait, waitForAll, type Steps } from './run-steps.js';

const MOST_BACKUPS = 100;
/**
 * A backup that has failed this often, for whatever reason, is treated as if the storage were full.
 */
const MOST_TRIES = 3;

/**
 * Writes a record and its backups, `<key>:backup:<n>`. A backup never keeps the record from being
 * saved.
 */
export class Backups {
  #failedCopies = 0;

  constructor(
    private readonly key: string,
    private readonly storage: RecordStorage,
    private readonly report: (problem: Problem) => void,
  ) {}

  /**
   * Writes the record. `displaced` is the text that the write replaces, if that text needs a
   * backup. With `mayGetRoom`, a full storage throws, so that a query's record gives way before any
   * backup does.
   */
  *writeRecord(text: Text, displaced?: Text, mayGetRoom?: boolean): Steps {
    let uncopied: string | undefined;
    if (typeof displaced === 'string') {
      try {
        yield* this.#copy(displaced);
      } catch (error) {
        if (!isStorageFull(error) && ++this.#failedCopies < MOST_TRIES) throw error;
        uncopied = displaced;
      }
      this.#failedCopies = 0;
    }

    try {
      yield* wait(this.storage.write(this.key, text));
    } catch (error) {
      if (mayGetRoom || !isStorageFull(error) || !(yield* this.#writeInPlaceOfBackups(text)))
        throw error;
    }
    // The write has freed the room of the displaced text, so its backup may fit now.
    if (uncopied !== undefined) yield* this.keep(uncopied);
  }

  /** Copies a text aside if that is possible, and reports it if not. */
  *keep(text: string): Steps {
    try {
      yield* this.#copy(text);
    } catch (cause) {
      this.#giveUp(
        `A backup of ${text.length} characters couldn't be stored, and is given up.`,
        cause,
      );
    }
  }

  *removeAll(): Steps {
    const backups = yield* this.#list();
    yield* waitForAll(backups.map(([key]) => this.storage.write(key, null)));
  }

  *#copy(text: string): Steps {
    for (let n = 1; n <= MOST_BACKUPS; n++) {
      const key = this.#keyOf(n);
      const earlier = yield* wait(this.storage.read(key));
      if (earlier === text) return;
      if (earlier !== null && n < MOST_BACKUPS) continue;
      yield* wait(this.storage.write(key, text));
      if (earlier !== null) {
        this.#giveUp(`All ${MOST_BACKUPS} backup keys are taken, so "${key}" is replaced.`);
      }
      return;
    }
  }

  /** Removes backups until the record fits. If the record never fits, the backups are put back. */
  *#writeInPlaceOfBackups(text: Text): Steps<boolean> {
    const removed: [key: string, text: string][] = [];
    for (const backup of yield* this.#list()) {
      try {
        yield* wait(this.storage.write(backup[0], null));
        removed.push(backup);
        yield* wait(this.storage.write(this.key, text));
      } catch {
        continue;
      }
      const keys = removed.map(([key]) => `"${key}"`).join(', ');
      this.#giveUp(`The storage is full. To make room, this is given up: ${keys}.`);
      return true;
    }
    for (const [, backup] of removed) yield* this.keep(backup);
    return false;
  }

  /**
   * A storage can't list its keys, and the app may have removed any backup, so every key is read.
   */
  *#list(): Steps<[key: string, text: string][]> {
    const keys = Array.from({ length: MOST_BACKUPS }, (_, index) => this.#keyOf(index + 1));
    const texts = yield* waitForAll(keys.map((key) => this.storage.read(key)));
    return keys.flatMap((key, index) => {
      const text = texts[index];
      return typeof text === 'string' ? [[key, text]] : [];
    });
  }

  #giveUp(message: string, cause?: unknown): void {
    this.report(loss(this.key, message, cause));
  }

  #keyOf(n: number): string {
    return `${this.key}:backup:${n}`;
  }
}
