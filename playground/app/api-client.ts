import { Observable } from 'rxjs';
import type { Faults, Measured, Note, PackageDetail, SearchResult } from '../api-types';

/** The epics' way to the server. A Promise is for the app, and an Observable for marble specs. */
export interface Api {
  search(
    query: string,
    faults: Faults,
    signal: AbortSignal,
  ): Promise<SearchResult> | Observable<SearchResult>;
  detail(
    name: string,
    faults: Faults,
    signal: AbortSignal,
  ): Promise<PackageDetail> | Observable<PackageDetail>;
  saveNote(note: Note, faults: Faults, signal: AbortSignal): Promise<Note> | Observable<Note>;
  scan(faults: Faults): Observable<Measured>;
}

/** Throws while the server is offline, as the call itself would. */
function address(
  route: string,
  { slow, failing, offline }: Faults,
  query: Record<string, string> = {},
): string {
  if (offline) throw new Error('The server is offline.');
  const parameters = new URLSearchParams({
    ...query,
    ...(slow && { slow: '' }),
    ...(failing && { failing: '' }),
  });
  return `/api/${route}?${parameters.toString()}`;
}

async function call<Body>(url: string, options: RequestInit): Promise<Body> {
  const response = await fetch(url, options);
  if (response.ok) return (await response.json()) as Body;
  const { message } = (await response.json().catch(() => ({}))) as { message?: string };
  throw Object.assign(new Error(message ?? `The server answered ${response.status}.`), {
    code: response.status,
  });
}

export const api: Api = {
  search: (q, faults, signal) => call(address('search', faults, { q }), { signal }),
  detail: (name, faults, signal) => call(address('package', faults, { name }), { signal }),
  saveNote: ({ name, text }, faults, signal) =>
    call(address('note', faults, { name, text }), { method: 'PUT', signal }),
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
