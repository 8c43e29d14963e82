import type { Subscription } from 'rxjs';
import { TestFailure } from '../../test-failure.js';
import { errorWithLongStack } from '../../time/call-site.js';
import { isNode, nodeModule } from '../../time/node-module.js';
import { replaceProperty } from '../../time/replace-property.js';
import { currentTest } from '../../time/test-context.js';
import { noteBlindSpot } from './backend.js';

/** By address, an error whose stack shows where the first connection to it was begun. */
export type Refusals = ReadonlyMap<string, Error>;

type Refuse = (where: string) => Error;
type Method = (this: unknown, ...parameters: unknown[]) => unknown;

interface Socket {
  readonly remoteAddress?: string;
  readonly remotePort?: number;
  on(event: 'error', listener: () => void): Socket;
  destroy(error: Error): Socket;
}

/** An app holds these open, and waits for their events. */
const FEEDS = ['WebSocket', 'EventSource'];
const OTHER_CLASSES = ['WebSocketStream', 'WebTransport', 'RTCPeerConnection'];
/** An app that connects so often in one instant tries again for ever, with no wait. */
const MOST_AT_ONCE = 100;

/** Refuses each new connection before it is made, until `undo` ends. */
export function guardConnections(undo: Subscription): Refusals {
  const refusals = new Map<string, Error>();
  const refuse: Refuse = (where) => {
    if (!refusals.has(where))
      refusals.set(where, errorWithLongStack('The connection was begun here.'));
    noteBlindSpot(`It tries to reach ${where}, which the sweep refuses.`);
    return new Error(`The sweep refused a connection to ${where}.`);
  };
  function forbid(owner: unknown, name: string): void {
    if (typeof Reflect.get(Object(owner), name) !== 'function') return;
    function forbidden(...parameters: unknown[]): object {
      const error = refuse(`${addressIn(parameters)} with ${name}`);
      // A throw could end every epic of the app, and so hide their faults.
      if (FEEDS.includes(name)) return neverOpening();
      throw error;
    }
    // Its constants, such as `WebSocket.OPEN`, stay.
    Object.setPrototypeOf(forbidden, Reflect.get(owner as object, name) as object);
    undo.add(replaceProperty(owner as object, name, forbidden));
  }

  const { navigator, Bun } = globalThis as { navigator?: unknown; Bun?: unknown };
  for (const name of [...FEEDS, ...OTHER_CLASSES]) forbid(globalThis, name);
  forbid(navigator, 'sendBeacon');
  forbid(Bun, 'connect');

  const net = nodeModule('net') as { Socket: { prototype: object } } | undefined;
  if (!net) {
    if (!isNode()) return refusals;
    throw new TestFailure(
      "sweepRuntime needs Node 20.16 or later. In this version it can't keep the app from making real requests.",
    );
  }
  guardSockets(net.Socket.prototype, undo, refuse);
  const { prototype: udp } = (nodeModule('dgram') as { Socket: { prototype: object } }).Socket;
  undo.add(replaceProperty(udp, 'send', () => void refuse('a UDP port')));
  return refusals;
}

function neverOpening(): object {
  const ignore = (): void => undefined;
  return Object.assign(new EventTarget(), { readyState: 0, send: ignore, close: ignore });
}

/** Node's HTTP clients, TLS and database drivers all go through these two methods. */
function guardSockets(prototype: object, undo: Subscription, refuse: Refuse): void {
  let burst = { at: NaN, count: 0 };
  function close(socket: Socket, where: string): Socket {
    const error = refuse(where);
    burst = { at: Date.now(), count: burst.at === Date.now() ? burst.count + 1 : 1 };
    // The sweep rejects anyway, so an error that nobody listens for needn't end the process.
    if (burst.count <= MOST_AT_ONCE) return socket.on('error', () => undefined).destroy(error);
    // This socket never fails, not even by its client's time-out once the guard has gone.
    return Object.assign(socket, { connecting: true, destroy: () => socket });
  }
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
