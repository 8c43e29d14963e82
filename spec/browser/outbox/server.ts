import type { RequestListener } from 'node:http';
import { text } from 'node:stream/consumers';

export type Mood = 'working' | 'offline' | 'busy' | 'losesAnswer' | 'silent';

export interface Try {
  readonly id: string;
  readonly note: string;
  readonly user: string;
}

/** A server that records each try, and applies each idempotency key once. It refuses a bad note. */
export function createApi() {
  const api = {
    mood: (): Mood => 'working',
    tries: [] as Try[],
    /** The notes that it has saved or refused, by their keys. */
    decided: new Map<string, string>(),
    listener: ((request, response) => {
      const answer = (note: string) => {
        const id = String(request.headers['idempotency-key']);
        const mood = api.mood();
        api.tries.push({ id, note, user: request.headers.cookie?.replace('user=', '') ?? 'ann' });
        if (mood === 'offline') return request.socket.destroy();
        if (mood === 'busy') return response.writeHead(503).end();
        api.decided.set(id, note);
        if (mood === 'losesAnswer') return request.socket.destroy();
        return mood === 'silent' || response.writeHead(note.includes('bad') ? 422 : 200).end();
      };
      // A tab may close while it sends the body.
      text(request).then(answer, () => undefined);
    }) as RequestListener,
  };
  return api;
}
