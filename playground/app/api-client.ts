import { Observable } from 'rxjs';
import { webSocket } from 'rxjs/webSocket';
import type {
  Faults,
  Frame,
  Interest,
  Measured,
  Note,
  PackageDetail,
  SearchPage,
} from '../api-types';

/** What a call takes from its work's context. */
export interface CallContext {
  readonly id?: string;
  readonly signal: AbortSignal;
  readonly state$: { readonly value: { readonly faults: Faults } };
}

/** A Promise is for the app, and an Observable for marble specs. */
type Answer<Body> = Promise<Body> | Observable<Body>;

/** The epics' way to the server. */
export interface Api {
  search(query: string, after: string | undefined, context: CallContext): Answer<SearchPage>;
  detail(name: string, context: CallContext): Answer<PackageDetail>;
  notes(name: string, context: CallContext): Answer<Note[]>;
  addNote(name: string, text: string, context: CallContext): Answer<Note>;
  editNote(id: string, text: string, context: CallContext): Answer<Note>;
  deleteNote(id: string, context: CallContext): Answer<null>;
  /** Opens a socket, and tells the server of each interest. It ends when the socket does. */
  listen(interest$: Observable<Interest>): Observable<Frame>;
  scan(faults: Faults): Observable<Measured>;
}

const UNREACHABLE = "The server can't be reached.";

/** Throws while the server is offline, as the call itself would. */
function address(route: string, faults: Faults, query: Record<string, string> = {}): string {
  if (faults.offline) throw new Error(UNREACHABLE);
  const parameters = new URLSearchParams({
    ...query,
    ...(faults.slow && { slow: '' }),
    ...(faults.failing && { failing: '' }),
  });
  return `/api/${route}?${parameters.toString()}`;
}

/** Its errors have words for a user, and a `status` if the server answered. */
async function call<Body>(
  method: string,
  route: string,
  { id, signal, state$ }: CallContext,
  query: Record<string, string>,
  body?: object,
): Promise<Body> {
  const url = address(route, state$.value.faults, query);
  const headers = { 'Content-Type': 'application/json', 'Idempotency-Key': `"${id ?? ''}"` };
  const unreachable = (cause: unknown): never => {
    throw new Error(UNREACHABLE, { cause });
  };
  const init = { method, signal, ...(body && { headers, body: JSON.stringify(body) }) };
  const response = await fetch(url, init).catch(unreachable);
  // An answer that isn't JSON comes from a proxy, or was cut off.
  const answer: unknown = await response.json().catch(unreachable);
  if (response.ok) return answer as Body;
  throw Object.assign(new Error((answer as Error).message), { status: response.status });
}

export const api: Api = {
  search: (q, after, context) => call('GET', 'search', context, { q, ...(after && { after }) }),
  detail: (name, context) => call('GET', 'package', context, { name }),
  notes: (name, context) => call('GET', 'notes', context, { name }),
  addNote: (name, text, context) => call('POST', 'notes', context, { name }, { text }),
  editNote: (id, text, context) => call('PUT', 'note', context, { id }, { text }),
  deleteNote: (id, context) => call('DELETE', 'note', context, { id }),
  listen: (interest$) =>
    new Observable((subscriber) => {
      const socket = webSocket<unknown>(`${location.origin.replace('http', 'ws')}/api/live`);
      subscriber.add((socket as Observable<Frame>).subscribe(subscriber));
      return interest$.subscribe((interest) => socket.next(interest));
    }),
  scan: (faults) =>
    new Observable((subscriber) => {
      const events = new EventSource(address('scan', faults));
      events.onmessage = ({ data }: MessageEvent<string>) =>
        subscriber.next(JSON.parse(data) as Measured);
      events.onerror = () => subscriber.error(new Error('The scan lost its connection.'));
      events.addEventListener('end', () => subscriber.complete());
      // Closing the connection is what stops the server's work.
      return () => events.close();
    }),
};
