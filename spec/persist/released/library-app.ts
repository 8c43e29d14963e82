// The app that wrote the fixtures of a query and the outbox, and that opens them. It uses only what
// 739a6fe had.
import { createRuntime, defineRequest } from 'epic-runtime';
import { defineOutbox, openPersistence } from 'epic-runtime/persist';
import { defineQuery } from 'epic-runtime/query';

export interface Book {
  readonly title: string;
  readonly notes: readonly string[];
}

export interface Note {
  readonly book: number;
  readonly text: string;
}

export interface Server {
  read(id: number): Promise<Book>;
  write(note: Note, id: string | undefined): Promise<void>;
}

export async function openLibrary(storage: Storage, server: Server) {
  const annotate = defineRequest({
    name: 'annotate',
    work: (note: Note, { id }) => server.write(note, id),
  });
  const book = defineQuery({
    name: 'book',
    work: ({ id }: { id: number }) => server.read(id),
  }).changedBy(
    annotate,
    (data, { text }) => ({ ...data, notes: [...data.notes, text] }),
    (note, { id }) => note.book === id,
  );
  const outbox = defineOutbox({ requests: [annotate], version: 1 });
  const reports: unknown[] = [];
  const onError = ({ error }: { error: unknown }) => void reports.push(error);
  const saved = await openPersistence({
    storage,
    prefix: 'library',
    slices: { book: { version: 1 } },
    outbox,
    onError,
  });
  const runtime = createRuntime({ modules: [book, outbox], preloadedState: saved.state, onError });
  saved.attach(runtime);
  return { annotate, book, outbox, saved, runtime, reports };
}
