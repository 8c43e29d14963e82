import { createSocket } from 'node:dgram';
import { Agent, request } from 'node:http';
import { connect, Socket } from 'node:net';
import { connect as connectSecurely } from 'node:tls';
import axios from 'axios';
import { anyService, sweepRuntime } from 'epic-runtime/testing';
import { combineEpics, ofType } from 'redux-observable';
import * as rx from 'rxjs';
import { webSocket } from 'rxjs/webSocket';
import WebSocket from 'ws';
import { serve } from '../support/http-server';
import {
  app,
  careful,
  ended,
  forgetful,
  onSave,
  storeOf,
  sweep,
  resultOf,
  type Epic,
  type Loose,
} from './set-up';

let server: Awaited<ReturnType<typeof serve>>;
let port: number;
const received: string[] = [];
const realFetch = fetch;

beforeAll(async () => {
  server = await serve(({ method = '' }, response) => {
    received.push(method);
    response.end();
  });
  port = Number(new URL(server.url).port);
});
beforeEach(() => void (received.length = 0));
afterAll(() => server.close());

const send = (method: string, agent: Agent | false = false) =>
  new Promise((resolve, reject) => {
    request(server.url, { method, agent }, (response) => response.resume().on('end', resolve))
      .on('error', reject)
      .end();
  });

async function expectRefused(reach: () => unknown, where = `127.0.0.1:${port}`) {
  const epic = onSave(() => rx.defer(async () => await reach()).pipe(ended()));
  await expect(sweepRuntime(app({ epic }))).rejects.toThrow(`The app tried to reach ${where}`);
  // The network works again, and a request that had got out would be there before this one.
  await send('HEAD');
  expect(received.filter((method) => method !== 'GET')).toEqual(['HEAD']);
}

it.each<[string, () => unknown]>([
  ['node:http', () => send('DELETE')],
  ["axios's own adapter for Node", () => axios.delete(server.url, { proxy: false })],
  ['a fetch that the app took before the sweep', () => realFetch(server.url, { method: 'DELETE' })],
  ['a socket', () => connect(port, '127.0.0.1').write('DELETE / HTTP/1.0\r\n\r\n')],
  ['TLS', () => connectSecurely(port, '127.0.0.1')],
  ['a WebSocket', () => new WebSocket(server.url).on('error', () => undefined)],
])('refuses a connection by %s, and rejects', (_, reach) => expectRefused(reach));

it('refuses a connection that an agent has kept open', async () => {
  const agent = new Agent({ keepAlive: true });
  await send('GET', agent);
  expect(Object.keys(agent.freeSockets)).toHaveLength(1);
  await expectRefused(() => send('DELETE', agent));
  agent.destroy();
});

it('refuses a connection that fetch has kept open', async () => {
  await (await realFetch(server.url)).text();
  await expectRefused(() => realFetch(server.url, { method: 'DELETE' }));
});

it('refuses a datagram', async () => {
  const socket = createSocket('udp4');
  await expectRefused(() => socket.send('DELETE', port, '127.0.0.1'), 'a UDP port');
  socket.close();
});

it("refuses the platform's own WebSocket", async () => {
  const opened = jest.fn();
  const before = Object.getOwnPropertyDescriptor(globalThis, 'WebSocket');
  Object.defineProperty(globalThis, 'WebSocket', { value: opened, configurable: true });
  await expectRefused(
    () => new globalThis.WebSocket(`${server.url}/feed?token=secret`),
    `127.0.0.1:${port} with WebSocket.`,
  );
  Object.defineProperty(globalThis, 'WebSocket', before ?? { value: undefined });
  expect(opened).not.toHaveBeenCalled();
});

it('refuses one at start-up too', async () => {
  const epic = () => rx.defer(() => send('DELETE')).pipe(ended());
  await expect(sweepRuntime(app({ epic }))).rejects.toThrow('The app tried to reach');
  expect([received, Object.hasOwn(Socket.prototype, 'write')]).toEqual([[], false]);
});

describe.each<[string, (epic: Epic, actions: string[]) => ReturnType<typeof sweep>]>([
  ['a runtime', (epic, actions) => sweep({ epic, actions, reducer: forgetful })],
  [
    "the app's own store",
    (epic, actions) =>
      resultOf({
        store: () => storeOf({ epic, reducer: forgetful, dependencies: anyService() }),
        actions,
      }),
  ],
])('in %s, the other faults are still found', (_, sweepWith) => {
  const sending = () => rx.defer(() => send('DELETE')).pipe(rx.ignoreElements());
  const onListen =
    (work: () => rx.Observable<unknown>): Epic =>
    (action$) =>
      action$.pipe(ofType('listen'), rx.mergeMap(work));
  beforeAll(
    () =>
      void Object.defineProperty(globalThis, 'WebSocket', { value: WebSocket, configurable: true }),
  );

  it.each<[string, Epic, isBlamed: boolean]>([
    ['beside an action that connects', onListen(sending), true],
    ['beside one that tries again for ever', onListen(() => sending().pipe(rx.retry())), true],
    ['beside a socket from start-up', () => webSocket(server.url), false],
    ['beside a poll that connects', () => sending().pipe(rx.retry({ delay: 7000 })), false],
  ])('%s', async (_, connecting, isBlamed) => {
    const epic = combineEpics<Loose>(careful, connecting);
    const { message, findings, skipped } = await sweepWith(epic, ['listen', 'save']);
    expect(message).toMatch(/^The app tried to reach 127\.0\.0\.1:.*The sweep found 1 fault/s);
    expect(findings.map(({ id }) => id)).toEqual(['stuck save notes.isSaving']);
    expect(skipped[0]).toEqual({
      action: 'listen',
      reason: expect.stringMatching(isBlamed ? /^It tries to reach 127/ : /^It makes no call\.$/),
    });
    expect(skipped.filter(({ action }) => action === 'save')).toEqual([]);
    await send('HEAD');
    expect(received).toEqual(['HEAD']);
  });
});
