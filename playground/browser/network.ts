import { createServer, request as forward } from 'node:http';
import { connect, type AddressInfo, type Socket } from 'node:net';

/** `'no api'` cuts only the calls off, as a server does that is apart from the page's files. */
export type Line = 'up' | 'no api' | 'hung' | 'away';

/** A real network between a browser and the playground, which a test can cut. */
export async function startNetwork(target: string) {
  const port = Number(new URL(target).port);
  const [open, live] = [new Set<Socket>(), new Set<Socket>()];
  let line: Line = 'up';

  /** Whether a request gets through. One that doesn't is dropped, or left waiting. */
  function passes(url: string, socket: Socket) {
    if (line === 'up' || (line !== 'away' && !url.startsWith('/api/'))) return true;
    if (line !== 'hung') socket.destroy();
    return false;
  }

  const server = createServer((request, response) => {
    const { url: path = '', method, headers, socket } = request;
    if (!passes(path, socket)) return;
    const onward = forward({ host: '127.0.0.1', port, path, method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode ?? 500, answer.headers)),
    );
    response.on('close', () => response.writableFinished || onward.destroy());
    request.pipe(onward.on('error', () => socket.destroy()));
  });
  server.on('connection', (socket) => {
    open.add(socket.on('close', () => open.delete(socket)).on('error', () => undefined));
  });
  server.on('upgrade', ({ url = '', headers }, socket: Socket) => {
    if (!passes(url, socket)) return;
    if (url.startsWith('/api/')) live.add(socket.on('close', () => live.delete(socket)));
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${String(value)}\r\n`);
    const onward = connect(port, '127.0.0.1').on('error', () => socket.destroy());
    onward.write(`GET ${url} HTTP/1.1\r\n${lines.join('')}\r\n`);
    socket
      .on('close', () => onward.end())
      .pipe(onward)
      .pipe(socket);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    /** How many of the app's WebSockets are open. */
    sockets: () => live.size,
    set(next: Line) {
      line = next;
      if (next !== 'up') for (const socket of next === 'away' ? open : live) socket.destroy();
    },
    close() {
      for (const socket of open) socket.destroy();
      server.close();
    },
  };
}
