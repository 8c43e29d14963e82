import { beginCall, noteStatusRead, signalIn } from './backend.js';
import { labelOf } from './labels.js';
import { httpCall, type WriteBody } from './http-parts.js';

/** A `fetch` whose calls go to the sweep. */
export function fakeFetch(writeBody: WriteBody): typeof fetch {
  return async (input: unknown, given) => {
    const init = given ?? {};
    const isRequest = labelOf(input) === undefined && 'url' in Object(input);
    const request = isRequest ? (input as Request) : undefined;
    const body = init.body ?? (request?.body ? await request.text() : undefined);
    const method = [init.method, request?.method].find((each) => typeof each === 'string') ?? 'GET';
    const url = request?.url ?? String(input);
    const signal = signalIn([init.signal, request?.signal], 0);

    return new Promise((resolve, reject) => {
      beginCall(httpCall(method, url, body), signal, ({ result, value }) => {
        // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- a signal's reason may be anything
        if (result === 'error') reject(value);
        else resolve(responseOf(url, result === 'success' ? 200 : 500, writeBody(value)));
      });
    });
  };
}

function responseOf(url: string, status: number, text: string): Response {
  const ok = status === 200;
  const statusText = ok ? 'OK' : 'Internal Server Error';
  const headers = { 'content-type': 'application/json' };
  // jsdom has no Response.
  const response: Pick<Response, 'text'> =
    typeof Response === 'function'
      ? new Response(text, { status, statusText, headers })
      : Object.assign(
          { text: () => Promise.resolve(text), blob: () => Promise.resolve(new Blob([text])) },
          { statusText, headers: new Headers(headers) },
        );
  const noted = (value: unknown): PropertyDescriptor => ({
    get: () => (ok || noteStatusRead(), value),
  });
  return Object.defineProperties(response as Response, {
    ok: noted(ok),
    status: noted(status),
    url: { value: url },
    json: { value: async () => JSON.parse(await response.text()) as unknown, writable: true },
    clone: { value: () => responseOf(url, status, text), writable: true },
  });
}
