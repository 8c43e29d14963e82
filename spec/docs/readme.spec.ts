import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { WebSocketServer } from 'ws';
import { ROOT } from '../support/type-check';
import { runSamples, writeSamples } from './run-samples';
import { samplesOf } from './samples';

const message = (id: string) => ({ id, text: id });

it("the README's chat keeps a message that comes while a page is being read", async () => {
  const server = createServer(({ url = '' }, response) => {
    const isOlder = url.includes('before=b');
    const page = { items: [message(isOlder ? 'a' : 'b')], next: isOlder ? null : 'b' };
    const answer = () => response.end(JSON.stringify(page));
    const [socket] = sockets.clients;
    if (!isOlder || !socket) return void answer();
    // The pong shows that the page has had the message.
    socket.send(JSON.stringify(message('c')));
    socket.once('pong', answer).ping();
  });
  const sockets = new WebSocketServer({ server }).on('connection', (socket) =>
    socket.send(JSON.stringify(message('b'))),
  );
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;

  const source = `
    import axios from 'axios';
    import { createRuntime } from 'epic-runtime';
    import { loadQuery } from 'epic-runtime/query';
    import { firstValueFrom } from 'rxjs';
    import WebSocket from 'ws';
    import { live, messages } from './chat';

    Object.assign(globalThis, { WebSocket, location: { host: '${host}' } });
    Object.assign(axios.defaults, { baseURL: 'http://${host}', proxy: false });
    const runtime = createRuntime({ modules: [live, messages] });
    await firstValueFrom(runtime.action$);
    await loadQuery(runtime, messages);
    runtime.dispatch(messages.more());
    await runtime.whenIdle();
    console.log(messages.entry(runtime.getState()).data.items.map(({ id }) => id).join());
    runtime.dispose();`;
  const folder = path.join(ROOT, '.scratch/readme-chat');
  writeSamples(folder, [...samplesOf(path.join(ROOT, 'README.md')), { name: 'use.ts', source }]);
  try {
    expect((await runSamples(folder, ['use.ts'])).stdout).toBe('c,b,a\n');
  } finally {
    for (const socket of sockets.clients) socket.terminate();
    server.close();
  }
});
