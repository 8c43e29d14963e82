// The marker says which generation each slice of a prefix is in. All of it is pure.
//
// A generation counts resets. Its fraction is random, and tells one reset from another: a tab that
// had missed some resets proposes too low a number, and the marker then raises the whole part.

/** How many resets the marker remembers, so that a note that is read twice counts once. */
const MOST_RESETS = 50;
/** Fractions are multiples of one over this, so that they survive a change of the whole part. */
const FRACTIONS = 2 ** 30;

export interface Marker {
  /** The generation that the last reset of any slice began. */
  readonly generation: number;
  /** For each slice that has been reset, the generation that its last reset began. */
  readonly generations: Readonly<Record<string, number>>;
  /** The slices whose data from before that reset may still be stored. */
  readonly unswept: readonly string[];
  /** The slices that any reset covers, unless it keeps them. */
  readonly covered: readonly string[];
  /** The ids of the latest resets, each of which begins with its generation. */
  readonly resets: readonly string[];
  /**
   * Tells this marker from an earlier marker that has been deleted: a random id, and the slices
   * that had no record when the id was chosen. A release that doesn't know this field preserves it.
   */
  readonly origin?: { readonly id: string; readonly missing: readonly string[] };
  /**
   * The other prefix whose resets cover this prefix. A release that doesn't know this field
   * preserves it.
   */
  readonly leader?: Leader | null;
  /**
   * The generation of the leader's last reset from before it led this prefix. A late tab that
   * follows that reset removes nothing from this prefix.
   */
  readonly passed?: number;
}

export interface Leader {
  readonly prefix: string;
  /** The leader's generation when this prefix was last attached to the same runtime. */
  readonly generation: number;
  /** The slices of this prefix that a reset keeps, though their modules may not have loaded yet. */
  readonly kept: readonly string[];
}

/** What the marker says of one slice. */
export interface SliceMark {
  readonly generation: number;
  readonly isSwept: boolean;
  /**
   * See `Marker.passed`. When it is set, a generation of 0 doesn't mean that the marker was lost.
   */
  readonly passed?: number | undefined;
}

/** Changes are applied in this order, and then by generation. */
const TYPES = ['cover', 'reset', 'follow', 'swept'] as const;

/**
 * A change to the marker. Applying the same change twice has no further effect. `follow` is a reset
 * that has come by way of another prefix, and counts only if this marker doesn't have that reset
 * yet.
 */
export interface MarkerChange {
  readonly type: (typeof TYPES)[number];
  readonly id: string;
  readonly generation: number;
  readonly names: readonly string[];
  readonly kept: readonly string[];
  /**
   * Fields that a `cover` sets only if the marker lacks them. This is no type of its own, since
   * earlier releases take a change of an unknown type for a reset.
   */
  readonly defaults?: Partial<Marker>;
  /** Fields that a `cover` always sets. */
  readonly fields?: Partial<Marker>;
}

export const EMPTY_MARKER: Marker = {
  generation: 0,
  generations: {},
  unswept: [],
  covered: [],
  resets: [],
};

/** The generation after `highest`. The fraction of `random` becomes the generation's fraction. */
export function nextGeneration(highest: number, random: number): number {
  return Math.floor(highest) + 1 + (Math.floor((random % 1) * FRACTIONS) || 1) / FRACTIONS;
}

function isSameGeneration(one: number, other: number): boolean {
  return one % 1 === other % 1;
}

export function isOlder(one: number, other: number): boolean {
  return one < other && !isSameGeneration(one, other);
}

/**
 * Whether the marker's generation shows a reset since `known`. A lost marker's 0 shows no reset.
 */
export function isResetSince(known: number, generation: number): boolean {
  return generation > 0 && !isSameGeneration(known, generation);
}

export function markOf({ generations, unswept, passed }: Marker, name: string): SliceMark {
  return {
    generation: Object.hasOwn(generations, name) ? (generations[name] as number) : 0,
    isSwept: !unswept.includes(name),
    passed,
  };
}

export function hasReset({ resets, passed }: Marker, generation: number): boolean {
  return [...resets.map(parseFloat), passed ?? NaN].some((one) =>
    isSameGeneration(one, generation),
  );
}

export function applyChanges(marker: Marker, changes: Iterable<MarkerChange>): Marker {
  return [...changes]
    .sort((a, b) => TYPES.indexOf(a.type) - TYPES.indexOf(b.type) || a.generation - b.generation)
    .reduce(applyChange, marker);
}

function applyChange(marker: Marker, change: MarkerChange): Marker {
  const { type, id, names, kept } = change;
  const isCurrent = (name: string): boolean =>
    isSameGeneration(markOf(marker, name).generation, change.generation);
  if (type === 'swept') {
    return { ...marker, unswept: without(marker.unswept, names.filter(isCurrent)) };
  }

  const affected = without([...marker.covered, ...names], kept);
  if (type === 'cover')
    return { ...change.defaults, ...marker, ...change.fields, covered: affected };
  if (type === 'follow' ? hasReset(marker, change.generation) : marker.resets.includes(id)) {
    return marker;
  }

  // Persistences that one action resets give the same fraction, and that is one reset.
  const generation = isSameGeneration(marker.generation, change.generation)
    ? marker.generation
    : nextGeneration(marker.generation, change.generation);
  const raised = affected.filter((name) => !isCurrent(name));
  return {
    ...marker,
    generation,
    generations: {
      ...marker.generations,
      ...Object.fromEntries(raised.map((name) => [name, generation])),
    },
    unswept: without([...marker.unswept, ...raised], []),
    resets: [...marker.resets.slice(1 - MOST_RESETS), id],
  };
}

/** Each of the names once, but for those that are left out. */
export function without(names: readonly string[], leftOut: readonly string[]): string[] {
  return [...new Set(names)].filter((name) => !leftOut.includes(name));
}
