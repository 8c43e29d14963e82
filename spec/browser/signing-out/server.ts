import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { serve as listen } from '../../support/http-server';

const PAGE = `<link rel="icon" href="data:,"><body><script>window.started = import('/page.js')</script>`;

/** A site with notes, whose users sign in with a cookie or with a token. */
export function createSite(script: () => Promise<string>, clearsSiteData: boolean) {
  const sessions = new Map<string, string>();
  const notes = new Map<string, Set<string>>();
  const notesOf = (user: string) =>
    notes.get(user) ?? notes.set(user, new Set([`${user}'s first note`])).get(user)!;

  const site = {
    /** Each try of a write, with the user whose credentials it had. */
    tries: [] as { note: string; user: string | undefined }[],
    /** The user whose reads are refused, as when a session has expired. */
    expired: '',
    /** Runs just before the credentials change, and again before that answer is complete. */
    meanwhile: (): Promise<unknown> => Promise.resolve(),
    async serve() {
      // A tab may abort a request while it sends the body.
      const server = await listen((request, response) => {
        text(request).then(
          (body) => answer(request, body, response),
          () => undefined,
        );
      });
      return { ...server, url: `${server.url}/` };
    },
  };

  async function answer(request: IncomingMessage, body: string, response: ServerResponse) {
    const { method, url = '', headers } = request;
    const id = (headers.authorization ?? headers.cookie ?? '').replace(/^(Bearer |id=)/, '');
    const user = sessions.get(id);
    const json = (status: number, data: unknown = null) =>
      response.writeHead(status).end(JSON.stringify(data));

    async function changeCredentials(data: unknown, cookie?: string) {
      await site.meanwhile();
      sessions.delete(id);
      if (cookie) response.setHeader('set-cookie', `${cookie}; HttpOnly; Path=/`);
      if (clearsSiteData && !data) response.setHeader('clear-site-data', '"cookies", "storage"');
      if (headers['sec-fetch-mode'] === 'navigate') {
        return response.writeHead(303, { location: '/' }).end();
      }
      // The browser takes the cookie from the headers, while the page still waits for the body.
      response.writeHead(200, { 'content-type': 'application/json' }).write(' ');
      if (data) await site.meanwhile();
      return response.end(JSON.stringify(data));
    }

    response.setHeader('cache-control', 'no-store');
    switch (`${method} ${url.split('?')[0]}`) {
      case 'GET /':
        return response.setHeader('content-type', 'text/html').end(PAGE);
      case 'GET /page.js':
        return response.setHeader('content-type', 'text/javascript').end(await script());
      case 'GET /session':
        return user ? json(200, { user }) : json(401);
      case 'GET /notes':
        return user && user !== site.expired ? json(200, [...notesOf(user)]) : json(401);
      case 'POST /notes':
        site.tries.push({ note: body, user });
        if (!user) return json(401);
        // Ann's writes never get through, so they are still queued when she leaves.
        if (user === 'Ann') return json(503);
        notesOf(user).add(body);
        return json(200, body);
      case 'POST /login':
      case 'POST /token': {
        const [token, next] = [randomUUID(), new URLSearchParams(body).get('user') ?? ''];
        sessions.set(token, next);
        return url === '/token'
          ? changeCredentials({ user: next, token })
          : changeCredentials({ user: next }, `id=${token}`);
      }
      case 'POST /logout':
        return changeCredentials(null, 'id=; Max-Age=0');
      case 'DELETE /token':
        return changeCredentials(null);
      default:
        return json(404);
    }
  }

  return site;
}
