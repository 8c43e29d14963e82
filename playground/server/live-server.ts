import type { Server } from 'node:http';
import { WebSocketServer, type WebSocket } from 'ws';
import type { Frame, Interest } from '../api-types';
import type { NoteStore } from './note-store';

export const CHATTER_MS = 2000;
const SIGNATURE = 'The server was here';
/** Of its own notes, the server keeps so many in a room. */
const MOST_CHATTER = 3;

/** Tells each socket of the changes in the rooms that it has joined. */
export function serveLive(server: Server, notes: NoteStore): WebSocketServer {
  function chatter(room: string): void {
    const own = notes.list(room).filter(({ text }) => text.startsWith(SIGNATURE));
    for (const { id } of own.slice(MOST_CHATTER - 1)) notes.delete(id);
    notes.add(room, `${SIGNATURE} at ${new Date().toLocaleTimeString()}.`);
  }

  function serve(socket: WebSocket): void {
    let interest: Interest = { rooms: [], chatty: false };
    const send = (frame: Frame): void => socket.send(JSON.stringify(frame));
    const changes = notes.changes$.subscribe((frame) => {
      if (interest.rooms.includes(frame.note.name)) send(frame);
    });
    const timer = setInterval(() => {
      if (interest.chatty) interest.rooms.forEach(chatter);
    }, CHATTER_MS);

    socket.on('message', (data: Buffer) => {
      const old = interest;
      interest = parseInterest(data.toString()) ?? old;
      if (interest === old) socket.close(1008, 'Expected { rooms, chatty }.');
      for (const room of interest.rooms)
        if (!old.rooms.includes(room)) send({ type: 'joined', room });
    });
    socket.on('error', () => socket.terminate());
    socket.on('close', () => {
      changes.unsubscribe();
      clearInterval(timer);
    });
  }

  return new WebSocketServer({ server, path: '/api/live' }).on('connection', serve);
}

function parseInterest(text: string): Interest | undefined {
  try {
    const { rooms, chatty } = JSON.parse(text) as Interest;
    return { rooms: rooms.map(String), chatty };
  } catch {
    return undefined;
  }
}
