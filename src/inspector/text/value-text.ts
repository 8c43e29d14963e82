/** How much of a value is written. */
export interface Room {
  readonly characters: number;
  readonly depth: number;
  /** How many items or fields of one array or object. */
  readonly items: number;
}

export const ONE_LINE: Room = { characters: 90, depth: 3, items: 10 };

/** Stands for a field whose getter was left alone. */
export const GETTER = Symbol('getter');

/** An own field's value. A getter is never called, since it could throw or change something. */
export function fieldOf(object: object, key: string | number): unknown {
  const field = Object.getOwnPropertyDescriptor(object, key);
  return field && !('value' in field) ? GETTER : field?.value;
}

export function cutShort(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most)}…` : text;
}

/** A name from the app, which may be of any length. */
export function nameText(name: string): string {
  return cutShort(name, 200);
}

/** Any value as text. It never throws, and stops reading the value once the room is used up. */
export function valueText(value: unknown, room: Room): string {
  const above: object[] = [];
  let text = '';
  const full = (): boolean => text.length > room.characters;

  function writeAll<Item>(
    object: object,
    [open, close]: readonly [string, string],
    items: Iterable<Item>,
    count: number,
    writeItem: (item: Item) => void,
  ): void {
    text += open;
    if (count && above.length >= room.depth) {
      text += '…';
    } else if (count) {
      let written = 0;
      above.push(object);
      for (const item of items) {
        if (full()) break;
        if (written) text += ', ';
        if (written === room.items) {
          text += `… ${count - written} more`;
          break;
        }
        writeItem(item);
        written++;
      }
      above.pop();
    }
    text += close;
  }

  function writePair(key: unknown, item: unknown): void {
    write(key);
    text += ' => ';
    write(item);
  }

  function writeObject(object: object): void {
    if (above.includes(object)) {
      text += '[circular]';
    } else if (Array.isArray(object)) {
      writeAll(object, ['[', ']'], object.keys(), object.length, (at) =>
        write(fieldOf(object, at)),
      );
    } else if (object instanceof Map) {
      writeAll(object, ['Map {', '}'], object, object.size, ([key, item]) => writePair(key, item));
    } else if (object instanceof Set) {
      writeAll(object, ['Set {', '}'], object, object.size, write);
    } else if (object instanceof Date || object instanceof RegExp || object instanceof URL) {
      text += object instanceof Date ? `Date(${object.toJSON()})` : String(object);
    } else if (ArrayBuffer.isView(object)) {
      text += `${classOf(object)}(${object.byteLength} bytes)`;
    } else if (object instanceof Error) {
      text += errorText(object);
    } else {
      const keys = Object.keys(object);
      const name = classOf(object);
      writeAll(object, [name === 'Object' ? '{' : `${name} {`, '}'], keys, keys.length, (key) => {
        text += `${cutShort(key, room.characters)}: `;
        write(fieldOf(object, key));
      });
    }
  }

  function write(item: unknown): void {
    const depth = above.length;
    try {
      if (item === GETTER) text += '[getter]';
      else if (typeof item === 'string') text += JSON.stringify(item.slice(0, room.characters));
      else if (typeof item === 'function') text += '[function]';
      else if (typeof item === 'bigint') text += `${item}n`;
      else if (typeof item === 'object' && item) writeObject(item);
      else text += String(item);
    } catch {
      // A Proxy can throw at any look.
      above.length = depth;
      text += '[unreadable]';
    }
  }

  write(value);
  return cutShort(text, room.characters);
}

const LONGEST_MESSAGE = 500;

/** What was thrown, in one line. */
export function errorText(error: unknown): string {
  try {
    const { name, message } = Object(error) as { name?: unknown; message?: unknown };
    if (typeof message !== 'string' && !(error instanceof Error)) return valueText(error, ONE_LINE);
    const kind = typeof name === 'string' ? name : 'Error';
    return cutShort(`${kind}: ${typeof message === 'string' ? message : ''}`, LONGEST_MESSAGE);
  } catch {
    return '[unreadable]';
  }
}

function classOf(object: object): string {
  const prototype = Object.getPrototypeOf(object) as object | null;
  const maker = prototype && fieldOf(prototype, 'constructor');
  const name = typeof maker === 'function' && fieldOf(maker, 'name');
  return typeof name === 'string' && name ? name : 'Object';
}
