import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { defineModule } from 'epic-runtime';
import { defineQuery, watchedInputs, watchQuery } from 'epic-runtime/query';
import type { Action } from 'redux';
import { concat, defer, firstValueFrom, map, merge, retry, Subject, switchMap } from 'rxjs';
import { filter, ignoreElements, tap, type Observable } from 'rxjs';
import { webSocket } from 'rxjs/webSocket';
import { createAction } from 'typesafe-actions';
import { WebSocket, WebSocketServer } from 'ws';
import { fail } from '../support/fixtures';
import { serve } from '../support/http-server';
import { runtimeWith } from './set-up';

interface Message {
  readonly room: string;
  readonly text: string;
}
/** A client says which rooms it wants. The server says which of them are new, and passes messages on. */
type Frame = { rooms: string[] } | { joined: string } | { said: Message };

/** A chat's history over HTTP, and its messages over a socket, both on loopback. */
async function chatServer() {
  const history: Message[] = [];
  const reads: string[] = [];
  const roomsOf = new Map<WebSocket, string[]>();
  const rooms$ = new Subject<string>();
  const http = await serve(({ url = '' }, response) => {
    reads.push(url);
    const texts = history.filter(({ room }) => `/${room}` === url).map(({ text }) => text);
    response.end(JSON.stringify(texts));
  });
  const sockets = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  const send = (socket: WebSocket, frame: Frame) => socket.send(JSON.stringify(frame));
  let connections = 0;
  sockets.on('connection', (socket) => {
    connections++;
    socket.on('message', (text: Buffer) => {
      const { rooms } = JSON.parse(text.toString()) as { rooms: string[] };
      for (const room of rooms)
        if (!roomsOf.get(socket)?.includes(room)) send(socket, { joined: room });
      roomsOf.set(socket, rooms);
      rooms$.next(rooms.join());
    });
  });
  await once(sockets, 'listening');

  function drop() {
    for (const socket of sockets.clients) socket.terminate();
    roomsOf.clear();
  }
  return {
    ...{ reads, drop, sockets, httpUrl: http.url },
    socketUrl: `ws://127.0.0.1:${(sockets.address() as AddressInfo).port}`,
    connections: () => connections,
    untilRooms: (wanted: string) => firstValueFrom(rooms$.pipe(filter((now) => now === wanted))),
    say(room: string, text: string) {
      history.push({ room, text });
      for (const [socket, rooms] of roomsOf)
        if (rooms.includes(room)) send(socket, { said: { room, text } });
    },
    close: () => (drop(), Promise.all([http.close(), new Promise((done) => sockets.close(done))])),
  };
}

function chatApp(httpUrl: string, url: string) {
  const said = createAction('said')<Message>();
  const chat = defineQuery({
    name: 'chat',
    async work(room: string, { signal }) {
      const response = await fetch(`${httpUrl}/${room}`, { signal });
      return (await response.json()) as string[];
    },
  }).updatedBy(
    said,
    (texts, { payload: { text } }) => (texts.includes(text) ? texts : [...texts, text]),
    ({ payload }, room) => payload.room === room,
  );

  const epic = (action$: Observable<Action>) =>
    defer(() => {
      const openObserver = new Subject<unknown>();
      const socket = webSocket<Frame>({ url, openObserver, WebSocketCtor: WebSocket as never });
      const joining$ = openObserver.pipe(
        switchMap(() => watchedInputs(action$, chat)),
        tap((rooms) => socket.next({ rooms })),
        ignoreElements(),
      );
      const frames$ = concat(
        socket,
        defer(() => fail('closed')),
      ) as Observable<Exclude<Frame, { rooms: string[] }>>;
      // Whatever was said before the server had the room was missed, so the room is read again.
      return merge(
        joining$,
        frames$.pipe(
          map((frame) => ('said' in frame ? said(frame.said) : chat.refetch(frame.joined))),
        ),
      );
    }).pipe(retry({ delay: 10 }));

  return { chat, ...runtimeWith({ modules: [defineModule({ name: 'socket', epic })] }) };
}

it('one epic holds a real socket, joins the rooms on show, and refetches after a gap', async () => {
  const server = await chatServer();
  const { chat, runtime, reports } = chatApp(server.httpUrl, server.socketUrl);
  const watch = (room: string) => watchQuery(runtime, chat, room).subscribe();
  const untilShown = (room: string, texts: string) =>
    firstValueFrom(
      runtime.state$.pipe(
        map((state) => chat.entry(state, room)),
        filter(({ data, isFetching }) => !isFetching && data?.join() === texts),
      ),
    );
  const untilReadAgain = (room: string) =>
    firstValueFrom(
      runtime.action$.pipe(
        filter((action) => JSON.stringify(action) === JSON.stringify(chat.refetch(room))),
      ),
    );
  try {
    server.say('a', 'old');
    const a = watch('a');
    watch('b');
    await untilReadAgain('b');
    await runtime.whenIdle();
    await Promise.all([untilShown('a', 'old'), untilShown('b', '')]);

    server.reads.length = 0;
    for (const text of ['1', '2', '3']) server.say('a', text);
    server.say('b', 'hi');
    await Promise.all([untilShown('a', 'old,1,2,3'), untilShown('b', 'hi')]);
    a.unsubscribe();
    await server.untilRooms('b');
    expect([server.reads, server.connections()]).toEqual([[], 1]);

    server.drop();
    server.say('b', 'missed');
    await untilShown('b', 'hi,missed');
    server.say('b', 'live');
    await untilShown('b', 'hi,missed,live');
    expect([server.reads, server.connections(), reports]).toEqual([['/b'], 2, []]);

    const [socket] = server.sockets.clients;
    runtime.dispose();
    await once(socket!, 'close');
  } finally {
    runtime.dispose();
    await server.close();
  }
});
