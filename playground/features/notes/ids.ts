// A note keeps the id that it was made with. Only the wire carries the one that the server gave it.
import type { Note } from '../../api-types';

export interface IdState {
  /** By own id, the server's. */
  readonly serverIds: Readonly<Record<string, string>>;
  readonly outbox: readonly { readonly request: string; readonly input: unknown }[];
}

export const newId = (): string => `new-${crypto.randomUUID()}`;

/** The queue is sent in order, so a note that has no server id by now was refused. */
export function toServer({ serverIds }: IdState, id: string): string {
  const serverId = id.startsWith('new-') ? serverIds[id] : id;
  if (serverId) return serverId;
  throw Object.assign(new Error('The note that it changes was refused.'), { status: 424 });
}

export function withOwnId(serverIds: IdState['serverIds'], note: Note): Note {
  return {
    ...note,
    id: Object.keys(serverIds).find((own) => serverIds[own] === note.id) ?? note.id,
  };
}

/**
 * Whether a note from the server is the twin of one that is still queued. The socket tells of a new
 * note before the write's own answer has said which id it got.
 */
export function isTwin(
  { serverIds, outbox }: IdState,
  note: Note,
  shown: readonly Note[] = [],
): boolean {
  if (note.id in serverIds || shown.some(({ id }) => id === note.id)) return false;
  return outbox.some(({ request, input }) => {
    const { name, text } = input as Note;
    return request === 'addNote' && name === note.name && text === note.text;
  });
}
