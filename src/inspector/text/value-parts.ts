import { isQuerySlice, rowsOf, shownEntry } from './query-rows.js';
import { fieldOf, nameText, ONE_LINE, valueText } from './value-text.js';

/** What an opened value holds. A part is read only when it is shown, since there may be millions. */
export interface Parts {
  readonly count: number;
  readonly at: (index: number) => readonly [name: string, value: unknown];
}

/** How many characters of a long string make one part. */
const STRETCH = 2000;

const NONE: Parts = { count: 0, at: () => ['', undefined] };

/** The parts of any value. Neither this nor `at` throws or calls a getter. */
export function partsOf(value: unknown): Parts {
  try {
    const { count, at } = readParts(value);
    return { count, at: (index) => orUnreadable(at, index) };
  } catch {
    return NONE;
  }
}

/** A value in one line, with its size if the line can't hold it. */
export function summaryOf(value: unknown, { count }: Parts): string {
  const size = count.toLocaleString('en');
  if (count && isQuerySlice(value)) return `query with ${size} ${count > 1 ? 'entries' : 'entry'}`;
  const text = valueText(value, ONE_LINE);
  return count && Array.isArray(value) && text.includes('…') ? `(${size}) ${text}` : text;
}

function orUnreadable(at: Parts['at'], index: number): ReturnType<Parts['at']> {
  try {
    return at(index);
  } catch {
    return [String(index), '[unreadable]'];
  }
}

function listed<Item>(
  items: readonly Item[],
  partOf: (item: Item, index: number) => ReturnType<Parts['at']>,
): Parts {
  return { count: items.length, at: (index) => partOf(items[index] as Item, index) };
}

function readParts(value: unknown): Parts {
  if (
    typeof value === 'string' &&
    JSON.stringify(value.slice(0, 99)).length > ONE_LINE.characters
  ) {
    return {
      count: Math.ceil(value.length / STRETCH),
      at: (index) => ['', value.slice(index * STRETCH, (index + 1) * STRETCH)],
    };
  }
  if (typeof value !== 'object' || !value) return NONE;
  if (isQuerySlice(value)) {
    return listed(rowsOf(value), (row) => [nameText(row.key || '(no input)'), shownEntry(row)]);
  }
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    const { length = 0 } = value as { length?: number };
    return { count: length, at: (index) => [String(index), fieldOf(value, index)] };
  }
  if (value instanceof Set) return listed([...value], (item, index) => [String(index), item]);
  if (value instanceof Map) {
    return listed([...(value as Map<unknown, unknown>)], ([key, item], index) =>
      typeof key === 'object' && key
        ? [String(index), { key, value: item }]
        : [valueText(key, ONE_LINE), item],
    );
  }
  const keys = value instanceof Error ? Object.getOwnPropertyNames(value) : Object.keys(value);
  return listed(keys, (key) => [nameText(key), fieldOf(value, key)]);
}
