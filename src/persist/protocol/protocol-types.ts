import type { Found } from '../format/examine-record.js';
import type { Receipts } from '../format/receipts.js';
import type { StoredRecord } from '../format/record-format.js';
import type { Decoded, NumberedAction, SliceCodec } from '../format/slice-codec.js';
import type { Text } from '../persist-types.js';
import type { Problem } from '../reports.js';
import type { AppliedAction, SliceHistory, SliceModule, Snapshot } from '../slice/slice-history.js';
import type { RescueNote } from '../storage/rescue-notes.js';
import type { News } from '../tabs/other-tabs.js';
import type { SliceMark } from './marker.js';

/** What never changes about a record in one tab. */
export interface RecordContext {
  readonly key: string;
  readonly codec: SliceCodec;
  /** This tab's name in receipts and notes. */
  readonly tab: string;
}

/** All that one tab knows of one record. */
export interface RecordState extends SliceMark {
  readonly history: SliceHistory;
  /**
   * What this tab last saw under the key. Missing if the read at start-up failed, until a later
   * read finds that there is no record.
   */
  readonly seen: Seen | undefined;
  /** A write that isn't known to have landed. */
  readonly attempt?: { readonly seen: Seen; readonly snapshot: Snapshot } | undefined;
  /** The number on this tab's receipt in the record, or 0. */
  readonly receipt: number;
  /** See `Receipts.since`. */
  readonly since: number;
  /** Texts that are to be copied aside before the next write. */
  readonly backups: readonly string[];
  /**
   * Set if the slice after change `through` can't be stored, so that trying again would be no use.
   */
  readonly refusal?: { readonly through: number; readonly error: Error } | undefined;
  /** Set while the record is a newer release's, which must be left alone. */
  readonly newer?: Error | undefined;
  /** Whether this tab has left a rescue note. */
  readonly hasNote?: boolean;
  readonly turn?: Turn | undefined;
}

/** What this tab last saw under the key. */
export interface Seen {
  readonly text: Text;
  /** The text without its receipts. */
  readonly content: Text;
  /**
   * The receipts are remembered after the record is removed, so that the next record continues
   * them.
   */
  readonly receipts?: Receipts | undefined;
  /**
   * Whether the slice is built on this text. If not, the text goes to a backup before it is
   * replaced.
   */
  readonly isUsed: boolean;
}

/**
 * What a turn is for. `open` and `follow` bring the slice up to date with the record, `save` writes
 * the unsaved changes, and `sync` does both. `verify` only checks that no other tab has undone a
 * write of this tab. `discard` sweeps a record that only other tabs use, and leaves it to those
 * tabs to mark the record as swept.
 */
export type Goal = 'open' | 'follow' | 'verify' | 'save' | 'sync' | 'discard';

/** A turn may `read` only, hold the `lock`, or write `atOnce`: with no lock and no waiting. */
export type Access = 'read' | 'lock' | 'atOnce';

/** One use of the record, and what it has found out so far. */
export interface Turn {
  readonly goal: Goal;
  readonly access: Access;
  /**
   * The command whose answer the turn waits for. A reset clears this field, so that the answer is
   * ignored and the turn starts again.
   */
  readonly awaiting?: Command | undefined;
  readonly hasChecked?: boolean;
  readonly reading?: Reading | undefined;
  /** The rescue notes that are still to be looked at. */
  readonly notes?: readonly RescueNote[] | undefined;
  readonly decoding?: Decoding | undefined;
}

/** The record, and the circumstances in which it was read. */
export interface Reading extends Found {
  readonly now: number;
  /** Whether the app may be open in another tab. */
  readonly hasCompany: boolean;
  /** Whether other tabs read the same marker as this one. */
  readonly isMarkerShared: boolean;
}

/** What the app's functions have made of a record, and of a note's actions. */
export interface Decoding {
  readonly data?: Decoded | undefined;
  readonly actions?: readonly NumberedAction[] | undefined;
  readonly refusal?: { readonly cause: unknown };
}

/** What may happen at any time, also in the middle of a turn. */
export type RecordEvent =
  | ({ readonly type: 'acted'; readonly value: unknown } & AppliedAction)
  | { readonly type: 'replaced'; readonly value: unknown; readonly isUnknown?: boolean }
  /** `attach` has replaced the runtime's slice, which was `value`, with the stored slice. */
  | { readonly type: 'displaced'; readonly value: unknown }
  /**
   * The slice's module is loaded. `current` is the running slice, whose unstored fields are kept.
   */
  | { readonly type: 'loaded'; readonly module: SliceModule; readonly current?: unknown }
  | { readonly type: 'cleared' | 'leftNote' }
  /** This tab's runtime has been `reset`, or the marker has been read. */
  | ({ readonly type: 'reset' | 'marked' } & SliceMark)
  | ({ readonly type: 'heard' } & News)
  | { readonly type: 'began'; readonly goal: Goal; readonly access: Access }
  | Answer;

/** How the commands of a turn's last step went. */
export type Answer =
  | { readonly type: 'done' }
  | ({ readonly type: 'read'; readonly notes: readonly RescueNote[] } & Reading)
  | ({ readonly type: 'decoded' } & Decoding)
  | { readonly type: 'failed'; readonly cause: unknown; readonly isUnwritten?: boolean };

/** What the driver does at once, and with no answer. */
export type Effect =
  /** Puts the slice into the runtime. */
  | { readonly type: 'show' }
  /** Resets the runtime, since another tab has reset the slice and the marker doesn't show that. */
  | { readonly type: 'followReset' }
  | { readonly type: 'saveLater' | 'lookAgain' | 'removeOwnNote' }
  | { readonly type: 'report'; readonly problem: Problem; readonly failsFlush?: boolean }
  /** The turn is over. With `needsLock`, a turn that holds the lock has to finish the work. */
  | { readonly type: 'end'; readonly error?: Error | undefined; readonly needsLock?: boolean };

/**
 * What the driver carries out in order. It answers once: after the last command, or at the first
 * that fails.
 */
export type Command =
  /** Reads the marker, and sends `marked`. */
  | { readonly type: 'check' }
  | { readonly type: 'read' }
  | {
      readonly type: 'decode';
      readonly record?: StoredRecord | undefined;
      readonly actions?: string | undefined;
    }
  /** Writes or removes the record, and tells the other tabs. `displaced` is copied aside first. */
  | {
      readonly type: 'write';
      readonly text: Text;
      readonly displaced?: Text;
      readonly resetAt?: number;
    }
  | { readonly type: 'backUp'; readonly text: string }
  | { readonly type: 'removeNote'; readonly tab: string }
  /** Removes the backups, and the rescue notes that aren't of this generation. */
  | { readonly type: 'removeTraces'; readonly generation: number }
  | { readonly type: 'markSwept'; readonly generation: number };

/** The next state, and what is to be done. */
export interface Transition {
  readonly state: RecordState;
  readonly effects?: readonly Effect[];
  readonly commands?: readonly Command[];
}
