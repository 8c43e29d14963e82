import { fingerprint } from '../format/receipts.js';
import type { Text } from '../persist-types.js';
import { isOlder } from '../protocol/marker.js';
import { webStorage } from '../tabs/page.js';
import type { RecordStorage } from './record-storage.js';

/** The most notes for one record. More would only pile up while the storage refuses every write. */
const MOST_NOTES = 20;

/** What a closing page knew of the changes that it couldn't wait to save. */
export interface RescueNote {
  readonly format: 1;
  readonly version: number;
  /** The slice's generation. A note from a release that keeps no marker has none. */
  readonly generation?: number | undefined;
  readonly tab: string;
  readonly at: number;
  /** The number of the tab's last change. */
  readonly through: number;
  /** The number of the last change that the tab knew to be saved. */
  readonly saved: number;
  /**
   * For each text of the record that the tab knew, by fingerprint, the tab's last change in that
   * text.
   */
  readonly known: Readonly<Record<string, number>>;
  /** Whether the record that the tab last saw needs a backup before it is replaced. */
  readonly displaces: boolean;
  /** Set if the changes begin by throwing the slice away. */
  readonly clearing?: { readonly number: number; readonly resetAt: number } | undefined;
  /** The text that the tab would have written. Left out if it didn't fit. */
  readonly record?: Text | undefined;
  /**
   * The tab's unsaved actions, for use if another tab has changed the record since. Left out if
   * they can't be stored.
   */
  readonly actions?: string | undefined;
}

/**
 * The notes for one record, under `<key>:unsaved:<tab>` in web storage. A closing page can count
 * on nothing else: IndexedDB and Web Locks both answer in a later task, which never comes.
 */
export class RescueNotes {
  readonly #start: string;

  constructor(
    key: string,
    private readonly storage: RecordStorage,
    private readonly enabled: boolean,
  ) {
    this.#start = `${key}:unsaved:`;
  }

  isNoteKey(key: string): boolean {
    return key.startsWith(this.#start);
  }

  /** Whether a note may be left at all. */
  get arePossible(): boolean {
    return this.#place !== undefined;
  }

  /** Leaves as much of the note as fits. Returns false if the storage is no place for notes. */
  leave(note: RescueNote): boolean {
    if (this.list(note.tab, null).length >= MOST_NOTES) {
      throw new RangeError(`The changes of ${MOST_NOTES} closed pages are waiting already.`);
    }
    try {
      return this.#write(note);
    } catch (error) {
      if (note.actions === undefined || note.record === undefined) throw error;
      return this.#write({ ...note, record: undefined });
    }
  }

  /** The notes of other tabs, oldest first. `text` is the record as it is now. */
  list(ownTab: string, text: Text): RescueNote[] {
    return this.#entries()
      .flatMap(({ place, key, note }) => {
        if (!note || key === this.#start + ownTab) return [];
        return place === this.#place ? note : this.#asStray(note, text);
      })
      .sort((a, b) => a.at - b.at);
  }

  remove(tab: string): void {
    for (const place of this.#places) place.removeItem(this.#start + tab);
  }

  /**
   * Removes the notes from before a generation. A sweep also removes notes with no `generation`.
   */
  removeOlder(generation: number, isSweep: boolean): void {
    for (const { place, key, note } of this.#entries()) {
      const written = note?.generation;
      if (written === undefined ? isSweep : isOlder(written, generation)) place.removeItem(key);
    }
  }

  /**
   * Judges a note that is in `localStorage` though this storage's notes belong elsewhere. Notes
   * with no `generation` were left there for every async storage. Such a note may be another tab's,
   * or made up by a visited site, so it counts only if it has the record's fingerprint. A site can
   * guess that there is no record, so a content script keeps a doubtful note only as a backup.
   */
  #asStray(note: RescueNote, text: Text): RescueNote | [] {
    const fits = fingerprint(text) in Object(note.known);
    if (this.storage.isPrivateToTab) return fits && note.generation === undefined ? note : [];
    return fits && text ? note : { ...note, known: {}, clearing: undefined, actions: undefined };
  }

  get #place(): Storage | undefined {
    return this.enabled ? this.storage.notePlace : undefined;
  }

  get #places(): Storage[] {
    const earlier = this.enabled && !this.storage.isSynchronous && webStorage('localStorage');
    return [...new Set([this.#place, earlier])].flatMap((place) => place || []);
  }

  #entries(): { place: Storage; key: string; note: RescueNote | undefined }[] {
    return this.#places.flatMap((place) =>
      Object.keys(place)
        .filter((key) => this.isNoteKey(key))
        .map((key) => ({ place, key, note: parseNote(place.getItem(key)) })),
    );
  }

  #write(note: RescueNote): boolean {
    const [key, text] = [this.#start + note.tab, JSON.stringify(note)];
    if (!this.storage.isSynchronous) {
      this.#place?.setItem(key, text);
      return true;
    }
    // A synchronous storage may encrypt, or keep its data elsewhere, and a note mustn't bypass
    // that. So the note is written through the storage, and kept only if it arrives in web storage
    // unchanged.
    this.storage.write(key, text);
    if (this.#place?.getItem(key) === text) return true;
    this.storage.write(key, null);
    return false;
  }
}

function parseNote(text: string | null | undefined): RescueNote | undefined {
  try {
    const note = JSON.parse(text ?? '') as Partial<RescueNote>;
    const isWhole = note.format === 1 && note.known && note.tab && note.through;
    return isWhole ? (note as RescueNote) : undefined;
  } catch {
    return undefined;
  }
}
