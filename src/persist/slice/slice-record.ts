import { applyNotes } from './apply-notes.js';
import { MOST_UNSAVED_ACTIONS } from './change-log.js';
import { examine, type Found } from '../format/examine-record.js';
import type { News } from '../tabs/other-tabs.js';
import { addReceipt, fingerprint, type Receipts } from '../format/receipts.js';
import { NewerRecordError, withoutReceipts, withReceipts } from '../format/record-format.js';
import { announce, type RecordParts } from '../format/record-parts.js';
import type { Text } from '../persist-types.js';
import { reasonOf } from '../reports.js';
import type { RescueNote } from '../storage/rescue-notes.js';
import { wait, type Steps } from '../storage/run-steps.js';
import type { Decoded } from '../format/slice-codec.js';
import type { Snapshot } from './tracked-slice.js';
import type { Turn } from '../tabs/turns.js';

/** What this tab last saw under the key. */
interface Seen {
  readonly text: Text;
  /** The same without receipts. */
  readonly content: Text;
  /** They outlast a removal, so that the next record goes on from them. */
  readonly receipts: Receipts | undefined;
  /** Whether the slice is built on it. If not, it is copied aside before it is replaced. */
  readonly isUsed: boolean;
}

/** A write that isn't known to have landed. */
interface Attempt {
  readonly seen: Seen;
  readonly snapshot: Snapshot;
}

/** Keeps one slice and its record in step, whatever other tabs do to the record. */
export class SliceRecord {
  /** `undefined` while the storage has failed to show what it held when the app started. */
  #seen: Seen | undefined;
  #attempt: Attempt | undefined;
  /** Whether the last look found a newer release's record. */
  #isNewer = false;
  readonly #openedAt = Date.now();
  /** The number on this tab's receipt in the record, or 0. */
  #receipt = 0;
  /** The latest clearing that the slice has been through. See `Receipts.since`. */
  #since = 0;
  /** The latest reset that other tabs have told of. */
  #resetHeardOf = 0;
  /** A change whose value can't be stored, so that trying again would be no use. */
  #refusal: { readonly through: number; readonly error: Error } | undefined;
  /** Why some change isn't in the record as it was made. The next flush rejects with it. */
  #loss: Error | undefined;

  constructor(private readonly parts: RecordParts) {}

  /** Why the slice as it is now can't be stored. */
  get refusal(): Error | undefined {
    return this.#refusal?.through === this.parts.slice.log.last ? this.#refusal.error : undefined;
  }

  takeLoss(): Error | undefined {
    const loss = this.#loss;
    this.#loss = undefined;
    return loss;
  }

  /** The stored slice, or `undefined` if there is none that can be used. */
  *open(turn?: Turn): Steps<unknown> {
    const { key, reports, slice, storage } = this.parts;
    let text: Text | undefined;
    try {
      text = turn
        ? yield* applyNotes(this.parts, turn, yield* turn.read())
        : yield* wait(storage.read(key));
      const found = this.#examine(text);
      this.#since = found.receipts?.since ?? 0;
      const data = yield* this.#decode(found);
      this.#see(found, data !== undefined);
      return data === undefined ? data : slice.offer(data, (cause) => this.#refuse(found, cause));
    } catch (cause) {
      // A newer record differs from this, so it is looked at again before any write.
      if (cause instanceof NewerRecordError) this.#see({ text: null }, true);
      reports.failure('read', cause, 'It will not be overwritten.');
      return undefined;
    }
  }

  hear({ removed, resetAt = 0 }: News): void {
    this.#resetHeardOf = Math.max(this.#resetHeardOf, resetAt);
    if (removed) this.#receipt = 0;
  }

  /** Whether another tab's write has undone one of this tab's. */
  *isOverwritten(): Steps<boolean> {
    const { codec, key, storage } = this.parts;
    const text = yield* wait(storage.read(key));
    return text !== this.#seen?.text && this.#lacksOwnWrite(examine(text, codec));
  }

  /** Brings the slice up to date with the record. Throws if the record must be left alone. */
  *catchUp(turn: Turn): Steps {
    const { slice } = this.parts;
    this.#resetHeardOf = Math.max(this.#resetHeardOf, turn.resetAt);
    let text = yield* turn.read();
    if (slice.log.unsavedClearing?.isReset) yield* this.#removeTraces();
    else text = yield* applyNotes(this.parts, turn, text);

    if (this.#attempt?.seen.text === text) this.#confirm(this.#attempt);
    const isResetUnseen = text === null && this.#resetHeardOf > this.#since;
    if (text !== this.#seen?.text || isResetUnseen) yield* this.#takeOver(this.#examine(text));
    this.#isNewer = false;
    this.#attempt = undefined;
  }

  /** Writes the unsaved changes, after `catchUp` in the same turn. `mustSign` asks for a receipt. */
  *store(turn: Turn, mustSign: boolean): Steps {
    const { backups, key, reports, slice, storage, tabs } = this.parts;
    const clearing = slice.log.unsavedClearing;
    let { snapshot } = slice;
    const before = this.#seen as Seen;
    let content: Text;
    try {
      content = snapshot.slice === undefined ? null : slice.encode(snapshot.slice);
    } catch (cause) {
      const error = reports.failure('write', cause, 'The change is not saved.');
      this.#refusal = { through: snapshot.through, error };
      // What a reset has thrown away has to go all the same.
      if (!clearing) return;
      content = null;
      snapshot = { through: clearing.number, slice: undefined };
    }

    if (clearing) this.#since = Math.max(this.#since + 1, clearing.isReset ? clearing.at : 0);
    const resetAt = clearing?.isReset ? this.#since : 0;
    if (content === before.content && before.isUsed && !resetAt) {
      slice.markSaved(snapshot, this.#receipt > 0);
      return;
    }

    const signs = mustSign || tabs.exist || before.receipts !== undefined;
    const receipts = signs
      ? addReceipt(before.receipts, this.#since, tabs.id, snapshot.through)
      : undefined;
    const text = content && receipts ? withReceipts(content, receipts) : content;
    const attempt = (this.#attempt = { seen: { text, content, receipts, isUsed: true }, snapshot });
    try {
      yield* backups.writeRecord(text, before.isUsed || resetAt ? null : before.text);
    } catch (error) {
      // A write that fails may have landed all the same. Now, in the same turn, that can be told.
      let stored: Text;
      try {
        stored = yield* wait(storage.read(key));
      } catch {
        // In case it has, the next tab must not build on a stale copy.
        yield* announce(this.parts, turn, text, resetAt);
        throw error;
      }
      if (stored !== text) {
        this.#attempt = undefined;
        throw error;
      }
    }
    this.#confirm(attempt);
    yield* announce(this.parts, turn, text, resetAt);
  }

  /** What another page needs to finish this tab's saving, unless the record must be left alone. */
  writeNote(): RescueNote | undefined {
    const { codec, slice, tabs } = this.parts;
    const { log, snapshot } = slice;
    const [seen, attempt, clearing] = [this.#seen, this.#attempt, log.unsavedClearing];
    if (!seen || this.#isNewer) return undefined;
    const known = { [fingerprint(seen.text)]: log.saved };
    if (attempt) known[fingerprint(attempt.seen.text)] = attempt.snapshot.through;
    return {
      format: 1,
      version: codec.version,
      tab: tabs.id,
      at: Date.now(),
      through: log.last,
      saved: log.saved,
      known,
      displaces: !seen.isUsed,
      clearing: clearing && {
        number: clearing.number,
        resetAt: clearing.isReset ? clearing.at : 0,
      },
      record: snapshot.slice === undefined ? null : slice.encode(snapshot.slice),
    };
  }

  #confirm({ seen, snapshot }: Attempt): void {
    this.#seen = seen;
    this.#attempt = undefined;
    this.#receipt = seen.text && seen.receipts ? snapshot.through : 0;
    this.parts.slice.markSaved(snapshot, this.#receipt > 0);
  }

  /** Builds the slice anew on a text that this tab hasn't written. */
  *#takeOver(found: Found): Steps {
    const { reports, slice } = this.parts;
    const { log } = slice;
    if (!this.#seen && found.text !== null && !log.unsavedClearing?.isReset) {
      throw new Error(
        "It holds a record that couldn't be read at start-up. Open it again to use it.",
      );
    }
    if (!this.#seen && found.text === null) {
      this.#see(found, true);
      return;
    }
    yield* this.#settleOwnWrites(found);
    if (!log.unsavedClearing) this.#followClearing(found);
    const data = log.unsavedClearing ? undefined : yield* this.#decode(found);

    // Nothing waits from here on, so no action can come between.
    if (log.unsavedClearing) {
      this.#since = Math.max(this.#since, found.receipts?.since ?? 0);
      this.#see(found, found.damage === undefined);
    } else if (found.text !== null && data === undefined) {
      this.#see(found, false);
    } else if (found.text !== null && !log.unsavedActions) {
      this.#see(found, false);
      reports.loss(
        `Another tab has changed it, and this tab's changes can't be applied to that: there are over ${MOST_UNSAVED_ACTIONS}. The other tab's record goes to a backup.`,
      );
    } else {
      if (!log.unsavedActions) {
        log.discardUntil(Infinity);
        this.#loss = reports.loss("Another tab has removed it, and this tab's changes go with it.");
      }
      yield* this.#rebase(found, data);
    }
  }

  *#rebase(found: Found, data: Decoded | undefined): Steps {
    const { backups, reports, slice } = this.parts;
    const own = slice.snapshot.slice;
    const failures: string[] = [];
    this.#see(found, true);
    try {
      slice.rebase(data, {
        refusedLater: (cause) => this.#refuse(found, cause),
        failedAction: (cause, { type }) => failures.push(`"${type}" (${reasonOf(cause)})`),
      });
    } catch (cause) {
      this.#refuse(found, cause);
      return;
    }
    const lostUnknown = slice.log.dropUnknown();
    if (failures.length) {
      this.#loss = reports.loss(
        `Another tab has changed it, and the reducer now throws at ${failures.slice(0, 3).join(', ')}. That is left out, and this tab's slice goes to a backup.`,
      );
    } else if (lostUnknown) {
      reports.loss(
        "Another tab has changed it, and what this tab did before attach can't be applied again. That is left out, and this tab's slice goes to a backup.",
      );
    } else return;
    // A removed record may be a sign-out, of which no copy should stay.
    if (found.text !== null) yield* backups.keep(slice.encode(own));
  }

  /** Works out which of this tab's changes are in another tab's record. */
  *#settleOwnWrites(found: Found): Steps {
    const { backups, reports, slice, tabs } = this.parts;
    const receipt = found.receipts?.saved[tabs.id];
    const [attempt, lastSeen] = [this.#attempt, this.#seen?.text];

    if (receipt !== undefined && receipt > slice.log.saved) {
      slice.markSavedElsewhere(receipt);
      this.#receipt = receipt;
    } else if (this.#lacksOwnWrite(found)) {
      this.#receipt = found.receipts ? (receipt ?? 0) : 0;
      if (!(found.receipts && slice.log.undoSaves(receipt)) && lastSeen) {
        reports.loss("Another tab has written over this tab's record, which goes to a backup.");
        yield* backups.keep(lastSeen);
      }
    } else if (attempt?.seen.text && !attempt.seen.receipts && found.text !== null) {
      this.#attempt = undefined;
      this.#loss = reports.loss(
        "A write failed in a way that left its outcome open, and another tab has written since. This tab's actions are applied to that record, where they may be already. It goes to a backup first.",
      );
      yield* backups.keep(found.text);
    }
  }

  #lacksOwnWrite({ record, receipts }: Found): boolean {
    if (!record || !this.#receipt || this.#resetHeardOf > this.#since) return false;
    if (!receipts) return true;
    return (
      receipts.since <= this.#since && (receipts.saved[this.parts.tabs.id] ?? 0) < this.#receipt
    );
  }

  /** Notes whether the slice has been reset or removed since this tab last looked. */
  #followClearing({ text, receipts }: Found): void {
    const since = Math.max(this.#resetHeardOf, receipts?.since ?? 0);
    if (text === null) this.#receipt = 0;
    if (since > this.#since) {
      this.#since = since;
      this.#receipt = 0;
      if (since >= this.#openedAt) this.#followReset(since);
    } else if (text === null) {
      // Its time is unknown. Any higher number tells the others that the record has begun anew.
      this.#since++;
    }
  }

  /** What this tab did before another tab's reset belongs to the old user, and goes too. */
  #followReset(at: number): void {
    const { reports, slice } = this.parts;
    if (!slice.log.unsavedActions) {
      this.#loss = reports.loss("Another tab has reset it, and this tab's changes go with it.");
    }
    slice.log.discardUntil(at);
    slice.forgetBase();
  }

  /** Throws at a newer record. */
  #examine(text: Text): Found {
    this.#isNewer = true;
    const found = examine(text, this.parts.codec);
    this.#isNewer = false;
    return found;
  }

  /** The data of a record, or `undefined` if there is none or it is refused, which is reported. */
  *#decode(found: Found): Steps<Decoded | undefined> {
    const { codec, slice } = this.parts;
    if (found.text === null) return undefined;
    try {
      if (found.record) return yield* codec.decode(found.record, slice.base);
      this.#refuse(found, found.damage);
    } catch (cause) {
      this.#refuse(found, cause);
    }
    return undefined;
  }

  #refuse({ text }: Found, cause: unknown): void {
    const { key, reports } = this.parts;
    if (this.#seen?.text === text) this.#seen = { ...this.#seen, isUsed: false };
    reports.failure(
      'read',
      cause,
      `It will be copied to "${key}:backup:<n>" before it is replaced.`,
    );
  }

  #see({ text, receipts }: Found, isUsed: boolean): void {
    this.#seen = {
      text,
      content: text && receipts ? withoutReceipts(text) : text,
      receipts: text === null ? this.#seen?.receipts : receipts,
      isUsed: isUsed || text === null,
    };
  }

  /** Backups and notes hold the data of whoever has signed out, too. */
  *#removeTraces(): Steps {
    const { backups, notes, reports } = this.parts;
    try {
      notes.removeAll();
      yield* backups.removeAll();
    } catch (cause) {
      this.#loss = reports.failure('write', cause, 'Its backups may still be there.');
    }
  }
}
