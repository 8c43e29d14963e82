/** Browsers give all of `localStorage` about 5,000,000. */
export const MOST_CHARACTERS = 50_000_000;
export const DEEPEST_NESTING = 500;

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
