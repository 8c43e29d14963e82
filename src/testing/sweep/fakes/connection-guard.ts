import type { Subscription } from 'rxjs';
import { TestFailure } from '../../test-failure.js';
import { errorWithLongStack } from '../../time/call-site.js';
import { isNode, nodeModule } from '../../time/node-module.js';
import { replaceProperty } from '../../time/replace-property.js';
import { currentTest } from '../../time/test-context.js';

type Refuse = (where: string) => Error;
type Method = (this: unknown, ...parameters: unknown[]) => unknown;

interface Socket {
  readonly remoteAddress?: string;
  readonly remotePort?: number;
  on(event: 'error', listener: () => void): Socket;
  destroy(error: Error): Socket;
}

const CLASSES = [
  'WebSocket',
  'WebSocketStream',
  'EventSource',
  'WebTransport',
  'RTCPeerConnection',
];

/** Refuses each new connection before it is made, until `undo` ends, and tells `onRefused`. */
export function guardConnections(undo: Subscription, onRefused: (failure: Error) => void): void {
  const refuse: Refuse = (where) => {
    onRefused(refusal(where));
    return new Error(`The sweep refused a connection to ${where}.`);
  };
  function forbid(owner: unknown, name: string): void {
    if (typeof Reflect.get(Object(owner), name) !== 'function') return;
    function forbidden(...parameters: unknown[]): never {
      throw refuse(`${addressIn(parameters)} with ${name}`);
    }
    // Its constants, such as `WebSocket.OPEN`, stay.
    Object.setPrototypeOf(forbidden, Reflect.get(owner as object, name) as object);
    undo.add(replaceProperty(owner as object, name, forbidden));
  }

  const { navigator, Bun } = globalThis as { navigator?: unknown; Bun?: unknown };
  for (const name of CLASSES) forbid(globalThis, name);
  forbid(navigator, 'sendBeacon');
  forbid(Bun, 'connect');

  const net = nodeModule('net') as { Socket: { prototype: object } } | undefined;
  if (!net) {
    if (!isNode()) return;
    throw new TestFailure(
      "sweepRuntime needs Node 20.16 or later. In this version it can't keep the app from making real requests.",
    );
  }
  guardSockets(net.Socket.prototype, undo, refuse);
  const { prototype: udp } = (nodeModule('dgram') as { Socket: { prototype: object } }).Socket;
  undo.add(replaceProperty(udp, 'send', () => void refuse('a UDP port')));
}

/** Node's HTTP clients, TLS and database drivers all go through these two methods. */
function guardSockets(prototype: object, undo: Subscription, refuse: Refuse): void {
  // The sweep rejects anyway, so an error that nobody listens for needn't end the process.
  const close = (socket: Socket, where: string): Socket =>
    socket.on('error', () => undefined).destroy(refuse(where));
  function connect(this: Socket, ...parameters: unknown[]): Socket {
    return close(this, addressIn(parameters));
  }
  undo.add(replaceProperty(prototype, 'connect', connect));

  // A client may have kept a connection open from an earlier test. The console has no address.
  const original = Reflect.get(prototype, 'write') as Method;
  function write(this: Socket, ...parameters: unknown[]): unknown {
    if (!currentTest() || !this.remoteAddress) return original.apply(this, parameters);
    close(this, `${this.remoteAddress}:${String(this.remotePort)}`);
    return false;
  }
  undo.add(replaceProperty(prototype, 'write', write));
}

/** The host and port among a function's parameters. A URL's path and query may hold a secret. */
function addressIn(parameters: readonly unknown[]): string {
  const [first, second] = parameters.flat();
  if (typeof first === 'number')
    return `${typeof second === 'string' ? second : 'localhost'}:${first}`;
  if (typeof first === 'string') return /\/\/(?:[^/]*@)?([^/?#]+)/.exec(first)?.[1] ?? first;
  const { host, hostname, port, path } = Object(first) as Record<string, string | undefined>;
  return port ? `${hostname ?? host ?? 'localhost'}:${port}` : (host ?? path ?? 'a peer');
}

function refusal(where: string): TestFailure {
  return new TestFailure(
    `The app tried to reach ${where}. The sweep refused before anything was sent, and has stopped.\n\n` +
      'It fakes only the global fetch and XMLHttpRequest. Put anyService() in the place of the client that connects, as a dependency or as a mocked module. ' +
      "Under Node, axios needs jsdom or axios.defaults.adapter = 'fetch'.",
    { cause: errorWithLongStack('The connection was begun here.') },
  );
}
