import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Measured, PackageDetail } from '../api-types';
import { serveLive } from './live-server';
import { NoteStore } from './note-store';
import { search, type InstalledPackage, type PackageIndex } from './package-index';
import { Refusal } from './refusal';
import { sizeOnDisk } from './size-on-disk';

export const SLOW_MS = 1500;
/** Unpaced, a scan would be over before anyone could cancel it. */
const SCAN_PAUSE_MS = { normal: 5, slow: 100 };

export interface ApiServer {
  readonly url: string;
  /** What the scans are doing, to show that a cancel ends the work. */
  readonly scans: { running: number; measured: number };
  readonly notes: NoteStore;
  close(): Promise<void>;
}

/** Serves the index on loopback. A request only ever names a key of the index, never a path. */
export async function startApiServer(
  index: PackageIndex,
  notes = new NoteStore(),
): Promise<ApiServer> {
  const scans = { running: 0, measured: 0 };

  async function detailOf(found: InstalledPackage, signal: AbortSignal): Promise<PackageDetail> {
    const { folder, dependencies, ...summary } = found;
    return {
      ...summary,
      bytes: await sizeOnDisk(folder, signal),
      dependencies: dependencies.map((name) => ({ name, installed: index.has(name) })),
      dependents: [...index.values()]
        .filter((other) => other.dependencies.includes(found.name))
        .map(({ name }) => name),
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

  function packageOf(query: URLSearchParams): InstalledPackage {
    const found = index.get(query.get('name') ?? '');
    if (!found) throw new Refusal(404, 'No such package is installed here.');
    return found;
  }

  async function bodyFor(
    request: IncomingMessage,
    url: URL,
    signal: AbortSignal,
  ): Promise<unknown> {
    const query = url.searchParams;
    const id = query.get('id') ?? '';
    switch (`${request.method ?? ''} ${url.pathname}`) {
      case 'GET /api/search':
        return search(index, query.get('q') ?? '', query.get('after'));
      case 'GET /api/package':
        return detailOf(packageOf(query), signal);
      case 'GET /api/notes':
        return notes.list(packageOf(query).name);
      case 'POST /api/notes':
        return notes.add(packageOf(query).name, await textOf(request), keyOf(request));
      case 'PUT /api/note':
        return notes.edit(id, await textOf(request));
      case 'DELETE /api/note':
        notes.delete(id);
        return null;
      default:
        throw new Refusal(404, 'The server has no such address.');
    }
  }

  async function answer(
    request: IncomingMessage,
    response: ServerResponse,
    signal: AbortSignal,
  ): Promise<void> {
    const url = new URL(request.url ?? '', 'http://127.0.0.1');
    const [isSlow, isScan] = [url.searchParams.has('slow'), url.pathname === '/api/scan'];
    if (isSlow && !isScan) await sleep(SLOW_MS, undefined, { signal });
    if (url.searchParams.has('failing'))
      throw new Refusal(503, 'The server is failing on purpose.');
    if (isScan) await scan(response, SCAN_PAUSE_MS[isSlow ? 'slow' : 'normal'], signal);
    else send(response, 200, await bodyFor(request, url, signal));
  }

  const server = createServer((request, response) => {
    const left = new AbortController();
    response.on('close', () => left.abort());
    answer(request, response, left.signal).catch((error: unknown) => {
      if (left.signal.aborted) return;
      if (!(error instanceof Refusal)) console.error(error);
      if (response.headersSent) response.destroy();
      else if (error instanceof Refusal) send(response, error.status, { message: error.message });
      else send(response, 500, { message: "The server couldn't read that." });
    });
  });
  const sockets = serveLive(server, notes);
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    scans,
    notes,
    close() {
      for (const socket of sockets.clients) socket.terminate();
      server.closeAllConnections();
      return new Promise((resolve) => server.close(() => resolve()));
    },
  };
}

async function textOf(request: IncomingMessage): Promise<unknown> {
  return (Object(await json(request).catch(() => undefined)) as { text?: unknown }).text;
}

function keyOf({ headers }: IncomingMessage): string | undefined {
  return headers['idempotency-key']?.toString();
}

function send(response: ServerResponse, status: number, body: unknown): void {
  response
    .writeHead(status, { 'content-type': 'application/json', 'cache-control': 'no-store' })
    .end(JSON.stringify(body));
}
