import { isPlain } from '../../base/value-kind.js';

type Unwritable = (description: string) => string;

/** A value as JavaScript source. `unwritable` gives the text for what no literal can make. */
export function toSource(value: unknown, unwritable: Unwritable, multiline = false): string {
  const above = new Set<object>();

  function list(open: string, items: string[], close: string): string {
    if (!items.length) return open + close;
    if (!multiline)
      return open === '{' ? `{ ${items.join(', ')} }` : open + items.join(', ') + close;
    const lines = items.map((item) => `  ${item.replaceAll('\n', '\n  ')},\n`);
    return `${open}\n${lines.join('')}${close}`;
  }

  function fields(
    object: object,
    names = Reflect.ownKeys(object).filter((key) => isEnumerable(object, key)),
  ): string {
    const written = names.map((name) => `${writeKey(name)}: ${write(Reflect.get(object, name))}`);
    return list('{', written, '}');
  }

  function writeKey(key: string | symbol): string {
    // Written any other way, `__proto__` would set the prototype.
    if (typeof key === 'symbol' || key === '__proto__') return `[${write(key)}]`;
    return /^[\p{L}_$][\p{L}\d_$]*$/u.test(key) ? key : quote(key);
  }

  function writeObject(object: object): string {
    if (Array.isArray(object)) return list('[', Array.from(object, write), ']');
    if (!Object.getPrototypeOf(object)) return `Object.setPrototypeOf(${fields(object)}, null)`;
    if (isPlain(object)) return fields(object);
    // By tag, since a test runner may hand over objects from another realm.
    switch (Object.prototype.toString.call(object).slice(8, -1)) {
      case 'Date':
        return `new Date(${write((object as Date).toJSON() || NaN)})`;
      case 'RegExp':
        return `new RegExp(${quote((object as RegExp).source)}, ${quote((object as RegExp).flags)})`;
      case 'URL':
        return `new URL(${quote((object as URL).href)})`;
      case 'Map':
        return `new Map(${write([...(object as Map<unknown, unknown>)])})`;
      case 'Set':
        return `new Set(${write([...(object as Set<unknown>)])})`;
      case 'AbortSignal':
        return unwritable('signal');
      case 'Error':
      case 'DOMException':
        return writeError(object as Error);
      default:
        return unwritable(`${object.constructor.name} ${fields(object)}`);
    }
  }

  function writeError(error: Error): string {
    const kind = error.constructor.name;
    const hidden = ['cause', 'errors'].filter((name) => name in error);
    const cause = hidden.length ? `, ${fields(error, hidden)}` : '';
    const made = `new ${kind}(${quote(error.message)}${cause})`;
    const source = Object.keys(error).length ? `Object.assign(${made}, ${fields(error)})` : made;
    return /^(Type|Range|Syntax|Reference|URI)?Error$/.test(kind) ? source : unwritable(source);
  }

  function write(item: unknown): string {
    if (typeof item === 'string') return quote(item);
    if (typeof item === 'bigint') return `${item}n`;
    if (typeof item === 'function') return unwritable(`[function ${item.name}]`);
    if (typeof item === 'symbol') return unwritable(item.toString());
    if (typeof item !== 'object' || item === null) return Object.is(item, -0) ? '-0' : String(item);
    if (above.has(item)) return unwritable('[a cycle]');
    above.add(item);
    const source = writeObject(item);
    above.delete(item);
    return source;
  }

  return write(value);
}

/** A value as messages show it. */
export function show(value: unknown, multiline = false): string {
  return toSource(value, (description) => description, multiline);
}

/** As `show`, cut off after so many characters. */
export function showBriefly(value: unknown, most: number): string {
  const text = show(value);
  return text.length > most ? `${text.slice(0, most)}…` : text;
}

/** A string literal that is one line, also inside a comment or a `<script>`. */
export function quote(text: string): string {
  return JSON.stringify(text).replace(
    /[<\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function isEnumerable(object: object, key: string | symbol): boolean {
  return Object.prototype.propertyIsEnumerable.call(object, key);
}
