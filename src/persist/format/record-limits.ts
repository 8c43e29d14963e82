import { isPlain } from '../../base/value-kind.js';

/** The limit for one record. By comparison, browsers give all of `localStorage` about 5,000,000. */
const MOST_CHARACTERS = 50_000_000;
const DEEPEST_NESTING = 500;

interface Extent {
  /** No more than the length of the value's JSON. */
  readonly size: number;
  readonly depth: number;
}

export function expectShortEnough(characters: number): void {
  if (characters > MOST_CHARACTERS) {
    throw new RangeError(`It is longer than the limit of ${MOST_CHARACTERS} characters.`);
  }
}

/**
 * Whether data is surely within the limits and safe in JSON. If not, the slower checks say why.
 *
 * This walk runs at each save, so it allocates nothing and remembers nothing: the tables of visited
 * objects in the slower checks cost many times what `JSON.stringify` does. A cycle ends it at the
 * limit of depth, and much sharing at the limit of size.
 */
export function isPlainAndWithinLimits(data: unknown): boolean {
  return roomAfter(data, MOST_CHARACTERS, DEEPEST_NESTING) >= 0;
}

/**
 * How many characters of `room` are left, at most, after the value's JSON. Negative if the value
 * needs the slower checks.
 */
function roomAfter(value: unknown, room: number, levels: number): number {
  if (typeof value === 'string') return room - value.length - 2;
  if (typeof value === 'number') return Number.isFinite(value) ? room - 1 : -1;
  if (typeof value === 'boolean' || value === null) return room - 4;
  if (typeof value !== 'object' || levels === 0) return -1;

  let left = room - 2;
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length && left >= 0; index++) {
      left = roomAfter(value[index], left, levels - 1);
    }
    return left;
  }
  if (Object.getPrototypeOf(value) !== Object.prototype && !isPlain(value)) return -1;
  for (const key in value) {
    const item = (value as Record<string, unknown>)[key];
    if (item !== undefined) left = roomAfter(item, left - key.length, levels - 1);
    if (left < 0) break;
  }
  return left;
}

/** Throws at data past the limits, before anything spends time or stack on serialising it. */
export function expectWithinLimits(data: unknown): void {
  // Each object is measured once, so data that shares its parts many times over is refused quickly.
  const measured = new Map<object, Extent>();

  function measure(value: unknown, level: number): Extent {
    if (typeof value === 'string') return { size: value.length, depth: 0 };
    if (typeof value !== 'object' || value === null) return { size: 1, depth: 0 };
    const known = measured.get(value);
    if (level + (known?.depth ?? 1) > DEEPEST_NESTING) {
      throw new RangeError(`It is nested deeper than the limit of ${DEEPEST_NESTING} levels.`);
    }
    if (known) return known;

    // A cycle finds this entry. Whether cycles are allowed is for the serialiser to say.
    measured.set(value, { size: 1, depth: 0 });
    let size = 1;
    let depth = 0;
    for (const item of partsOf(value)) {
      const extent = measure(item, level + 1);
      size += extent.size;
      depth = Math.max(depth, extent.depth);
      expectShortEnough(size);
    }
    const extent = { size, depth: depth + 1 };
    measured.set(value, extent);
    return extent;
  }

  expectShortEnough(measure(data, 0).size);
}

function partsOf(value: object): Iterable<unknown> {
  if (Array.isArray(value)) expectShortEnough(value.length);
  return Symbol.iterator in value ? (value as Iterable<unknown>) : Object.values(value);
}
