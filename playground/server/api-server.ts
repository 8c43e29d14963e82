import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { LONGEST_NOTE, type Measured, type PackageDetail } from '../api-types';
import { search, type InstalledPackage, type PackageIndex } from './package-index';
import { sizeOnDisk } from './size-on-disk';

export const SLOW_MS = 1500;
/** Unpaced, a scan would be over before anyone could cancel it. */
const SCAN_PAUSE_MS = { normal: 5, slow: 100 };

export interface ApiServer {
  readonly url: string;
  /** What the scans are doing, to show that a cancel ends the work. */
  readonly scans: { running: number; measured: number };
  close(): Promise<void>;
}

/** Serves the index on loopback. A request only ever names a key of the index, never a path. */
export async function startApiServer(index: PackageIndex): Promise<ApiServer> {
  const scans = { running: 0, measured: 0 };
  /** By package. They last for as long as the server runs. */
  const notes = new Map<string, string>();

  async function detailOf(found: InstalledPackage, signal: AbortSignal): Promise<PackageDetail> {
    const { folder, dependencies, ...summary } = found;
    return {
      ...summary,
      bytes: await sizeOnDisk(folder, signal),
      dependencies: dependencies.map((name) => ({ name, installed: index.has(name) })),
      dependents: [...index.values()]
        .filter((other) => other.dependencies.includes(found.name))
        .map(({ name }) => name),
      note: notes.get(found.name) ?? '',
    };
  }

  async function scan(response: ServerResponse, pause: number, signal: AbortSignal): Promise<void> {
    response.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' });
    scans.running++;
    try {
      let done = 0;
      for (const { name, folder } of index.values()) {
        const event: Measured = {
          name,
          bytes: await sizeOnDisk(folder, signal),
          done: ++done,
          total: index.size,
        };
        scans.measured++;
        response.write(`data: ${JSON.stringify(event)}\n\n`);
        await sleep(pause, undefined, { signal });
      }
      response.end('event: end\ndata:\n\n');
    } finally {
      scans.running--;
    }
  }

  function saveNote(response: ServerResponse, name: string, text: string): void {
    if (text.length > LONGEST_NOTE) {
      send(response, 400, { message: `A note has ${LONGEST_NOTE} characters at most.` });
    } else {
      notes.set(name, text);
      send(response, 200, { name, text });
    }
  }

  async function answer(
    { method, url = '' }: IncomingMessage,
    response: ServerResponse,
    signal: AbortSignal,
  ): Promise<void> {
    const { pathname, searchParams: query } = new URL(url, 'http://127.0.0.1');
    const slow = query.has('slow');
    const found = index.get(query.get('name') ?? '');
    if (slow && pathname !== '/api/scan') await sleep(SLOW_MS, undefined, { signal });

    if (query.has('failing')) {
      send(response, 503, { message: 'The server is failing on purpose.' });
    } else if (pathname === '/api/search') {
      send(response, 200, search(index, query.get('q') ?? ''));
    } else if (pathname === '/api/scan') {
      await scan(response, SCAN_PAUSE_MS[slow ? 'slow' : 'normal'], signal);
    } else if (found && pathname === '/api/package') {
      send(response, 200, await detailOf(found, signal));
    } else if (found && pathname === '/api/note' && method === 'PUT') {
      saveNote(response, found.name, query.get('text') ?? '');
    } else {
      send(response, 404, { message: 'No such package is installed here.' });
    }
  }

  const server = createServer((request, response) => {
    const left = new AbortController();
    response.on('close', () => left.abort());
    answer(request, response, left.signal).catch((error: unknown) => {
      if (left.signal.aborted) return;
      console.error(error);
      if (response.headersSent) response.destroy();
      else send(response, 500, { message: "The server couldn't read that." });
    });
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    scans,
    close: () => close(server),
  };
}

function send(response: ServerResponse, status: number, body: object): void {
  response
    .writeHead(status, { 'content-type': 'application/json', 'cache-control': 'no-store' })
    .end(JSON.stringify(body));
}

function close(server: Server): Promise<void> {
  server.closeAllConnections();
  return new Promise((resolve) => server.close(() => resolve()));
}
