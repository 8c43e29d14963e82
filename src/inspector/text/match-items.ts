import { fieldOf, valueText } from './value-text.js';

/** An item's place in the old list and in the new one. An added or a removed item has only one. */
export interface Match {
  readonly from: number | undefined;
  readonly to: number | undefined;
  readonly isMoved: boolean;
}

const ID_FIELDS = ['id', '_id', 'key', 'name'];
/** Writing items as text is slow, so only this many are told apart by their content. */
const MOST_BY_CONTENT = 300;
const CONTENT = { characters: 500, depth: 4, items: 20 };

/** The sign of an item that can't be paired in this round. */
const NO_SIGN = Symbol('no sign');

/** Says which item of the new list is which of the old. The removed items come first. */
export function matchItems(before: readonly unknown[], after: readonly unknown[]): Match[] {
  const origins = new Map<number, number>();
  const unmatched = new Set(before.keys());

  /** Pairs the items left over that have the same sign. */
  function pairBy(signOf: (item: unknown, at: number) => unknown): void {
    if (!unmatched.size || origins.size === after.length) return;
    const places = new Map<unknown, number[]>();
    for (const from of [...unmatched].reverse()) {
      const sign = signOf(before[from], from);
      if (sign !== NO_SIGN && !places.get(sign)?.push(from)) places.set(sign, [from]);
    }
    after.forEach((item, to) => {
      const from = origins.has(to) ? undefined : places.get(signOf(item, to))?.pop();
      if (from === undefined) return;
      origins.set(to, from);
      unmatched.delete(from);
    });
  }

  const areAligned = before.length === after.length;
  pairBy((_, at) => (areAligned && Object.is(before[at], after[at]) ? at : NO_SIGN));
  pairBy((item) => item);
  pairBy((item) => idOf(item) ?? NO_SIGN);
  if (unmatched.size + after.length - origins.size <= MOST_BY_CONTENT) {
    pairBy((item) => (isObject(item) ? valueText(item, CONTENT) : NO_SIGN));
  }
  // An item with no id that stands where an old one stood is that item, changed.
  let next = 0;
  after.forEach((item, to) => {
    if (!origins.has(to) && unmatched.has(next) && idOf(item) === undefined) {
      origins.set(to, next);
      unmatched.delete(next);
    }
    next = (origins.get(to) ?? next - 1) + 1;
  });

  const inOrder = longestRise(after.flatMap((_, to) => origins.get(to) ?? []));
  return [
    ...[...unmatched].map((from) => ({ from, to: undefined, isMoved: false })),
    ...after.map((_, to) => {
      const from = origins.get(to);
      return { from, to, isMoved: from !== undefined && !inOrder.has(from) };
    }),
  ];
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

function idOf(item: unknown): unknown {
  if (!isObject(item)) return undefined;
  for (const field of ID_FIELDS) {
    const id = fieldOf(item, field);
    if (typeof id === 'string' || typeof id === 'number') return id;
  }
  return undefined;
}

/** The longest increasing subsequence. Its items have kept their order, so the others have moved. */
function longestRise(places: readonly number[]): Set<number> {
  const tails: number[] = [];
  const previous = new Map<number, number | undefined>();
  for (const place of places) {
    let [low, high] = [0, tails.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((tails[middle] as number) < place) low = middle + 1;
      else high = middle;
    }
    previous.set(place, tails[low - 1]);
    tails[low] = place;
  }
  const rise = new Set<number>();
  for (let place = tails.at(-1); place !== undefined; place = previous.get(place)) rise.add(place);
  return rise;
}
