import type { PersistenceReport, Serializer, SliceOptions, TextStorage } from './persist-types.js';
import { encodeRecord, NewerRecordError, parseRecord } from './record-format.js';
import { reasonOf, restoreSlice } from './restore-slice.js';
import { runSteps, type Steps } from './run-steps.js';

const MOST_BACKUPS = 100;

/** What all the records of one `openPersistence` share. */
export interface RecordContext {
  readonly storage: TextStorage;
  readonly prefix: string;
  readonly serializer: Serializer | undefined;
  readonly report: (report: PersistenceReport) => void;
}

/** A slice to store, or `undefined` to remove the record. */
interface Change {
  readonly slice: unknown;
  /** Why the last try at it failed. */
  failure?: Error | undefined;
  /** Whether the value itself is at fault, so that trying again would be no use. */
  refused?: boolean;
}

/** One slice's record: reads it once, then writes its changes one at a time. */
export class SliceRecord {
  private readonly key: string;
  /** The text that is known to be in step with the slice; `null` for no record. */
  private synced: unknown;
  /** A text that couldn't be restored. It is copied aside before it is replaced. */
  private unusable: unknown;
  /** Whether the storage has failed to show what it held when the app started. */
  private unread = false;
  private change: Change | undefined;
  private writing: Promise<void> | undefined;

  constructor(
    readonly name: string,
    private readonly options: SliceOptions,
    private readonly context: RecordContext,
  ) {
    this.key = `${context.prefix}:${name}`;
  }

  /** The stored slice, or `undefined` if there is none that can be used. */
  async read(): Promise<unknown> {
    let text: unknown;
    try {
      text = (await this.context.storage.getItem(this.key)) ?? null;
      const slice =
        text === null ? undefined : await restoreSlice(text, this.options, this.context.serializer);
      this.synced = text;
      return slice;
    } catch (cause) {
      this.unread = text === undefined;
      this.unusable = text;
      const kept = this.unread || cause instanceof NewerRecordError;
      this.report(
        'read',
        cause,
        kept
          ? 'It will not be overwritten.'
          : `It will be copied to "${this.key}:backup:<n>" before it is replaced.`,
      );
      return undefined;
    }
  }

  /** Notes the slice's latest value, in place of any that is still waiting. */
  set(slice: unknown): void {
    this.change = { slice };
  }

  /** Writes the waiting change after any write under way. Resolves with the failure, if any. */
  async save(): Promise<Error | undefined> {
    // One write at a time, so that a slow one can't land on top of a later one.
    while (this.writing) await this.writing;
    const { change } = this;
    if (change && !change.refused) {
      this.writing = runSteps(this.write(change))?.then(() => {
        this.writing = undefined;
      });
      await this.writing;
    }
    return change?.failure;
  }

  private *write(change: Change): Steps {
    let text: string | null | undefined;
    try {
      text = this.encode(change.slice);
      if (text !== this.synced) yield* this.replaceWith(text);
      change.failure = undefined;
      if (this.change === change) this.change = undefined;
    } catch (cause) {
      change.refused = text === undefined;
      change.failure = this.report('write', cause, 'The change is not saved.');
    }
  }

  private encode(slice: unknown): string | null {
    if (slice === undefined) return null;
    const { options } = this;
    const data = options.pick ? options.pick(slice) : slice;
    return encodeRecord(this.name, options.version, data, this.context.serializer);
  }

  private *replaceWith(text: string | null): Steps {
    const { storage } = this.context;
    // Read again, since another tab, perhaps of a newer release, may have written meanwhile.
    const found = (yield storage.getItem(this.key)) ?? null;
    if (found !== null && found !== this.synced) yield* this.protect(found);
    this.unread = false;

    // A write that fails may have landed all the same.
    this.synced = undefined;
    yield text === null ? storage.removeItem(this.key) : storage.setItem(this.key, text);
    this.synced = text;
  }

  /** Throws if the found text must stay, and copies it aside if the app has made no use of it. */
  private *protect(found: unknown): Steps {
    if (this.unread) {
      throw new Error(
        "It holds a record that couldn't be read at start-up. Open it again to use it.",
      );
    }
    try {
      parseRecord(found, this.options.version);
      if (found !== this.unusable) return;
    } catch (error) {
      if (error instanceof NewerRecordError) throw error;
    }

    const { storage } = this.context;
    for (let n = 1; n <= MOST_BACKUPS; n++) {
      const key = `${this.key}:backup:${n}`;
      const earlier = (yield storage.getItem(key)) ?? null;
      if (earlier === null) yield storage.setItem(key, found as string);
      if (earlier === null || earlier === found) return;
    }
    throw new Error(
      `Its record has to be copied aside, and all ${MOST_BACKUPS} backup keys are taken.`,
    );
  }

  private report(phase: 'read' | 'write', cause: unknown, outcome: string): Error {
    const reason = reasonOf(cause).replace(/\.?$/, '.');
    const error = new Error(`Couldn't ${phase} "${this.key}". ${reason} ${outcome}`, { cause });
    this.context.report({ error, phase, key: this.key, slice: this.name });
    return error;
  }
}
