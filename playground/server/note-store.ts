import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Subject } from 'rxjs';
import { LONGEST_NOTE, type Frame, type Note } from '../api-types';
import { Refusal } from './refusal';

interface Contents {
  notes: Note[];
  /** By idempotency key, the note that each create made. */
  readonly created: Record<string, Note>;
}

/** The notes of all packages. With a `file`, they outlast the server. */
export class NoteStore {
  readonly changes$ = new Subject<Extract<Frame, { note: Note }>>();
  readonly #contents: Contents;

  constructor(private readonly file?: string) {
    this.#contents = file && existsSync(file) ? readContents(file) : { notes: [], created: {} };
  }

  /** Newest first. */
  list(name: string): Note[] {
    return this.#contents.notes.filter((note) => note.name === name);
  }

  /** The outbox sends a write again if its answer was lost, so a `key` makes one note at most. */
  add(name: string, text: unknown, key?: string): Note {
    const { notes, created } = this.#contents;
    if (key && Object.hasOwn(created, key)) return created[key] as Note;
    const note = { id: randomUUID(), name, text: checked(text) };
    if (key) created[key] = note;
    return this.#commit([note, ...notes], 'saved', note);
  }

  edit(id: string, text: unknown): Note {
    const { notes } = this.#contents;
    const old = notes.find((note) => note.id === id);
    if (!old) throw new Refusal(404, 'That note has been deleted.');
    const edited = { ...old, text: checked(text) };
    return this.#commit(
      notes.map((note) => (note === old ? edited : note)),
      'saved',
      edited,
    );
  }

  delete(id: string): void {
    const { notes } = this.#contents;
    const old = notes.find((note) => note.id === id);
    if (old)
      this.#commit(
        notes.filter((note) => note !== old),
        'deleted',
        old,
      );
  }

  #commit(notes: Note[], type: 'saved' | 'deleted', note: Note): Note {
    this.#contents.notes = notes;
    if (this.file) {
      mkdirSync(path.dirname(this.file), { recursive: true });
      // By a rename, so that a server which is stopped in mid-write leaves a whole file.
      writeFileSync(`${this.file}.new`, JSON.stringify(this.#contents));
      renameSync(`${this.file}.new`, this.file);
    }
    this.changes$.next({ type, note });
    return note;
  }
}

function checked(text: unknown): string {
  if (typeof text !== 'string' || !text.trim()) throw new Refusal(422, 'A note needs a text.');
  if (text.length > LONGEST_NOTE)
    throw new Refusal(422, `A note has ${LONGEST_NOTE} characters at most.`);
  // The page doesn't know this rule, so that there is a refusal to try out.
  if (/https?:\/\//.test(text)) throw new Refusal(422, "A note can't have a link in it.");
  return text;
}

function readContents(file: string): Contents {
  try {
    return JSON.parse(readFileSync(file, 'utf8')) as Contents;
  } catch (cause) {
    throw new Error(`The notes in ${file} can't be read. Mend that file, or delete it.`, { cause });
  }
}
