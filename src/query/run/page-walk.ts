// Decides which pages one read of a list fetches, and merges them. Time and requests stay outside.
import { mistake } from '../../base/mistake.js';
import type { Goal } from './read-cycle.js';

interface Page {
  readonly items: readonly unknown[];
  readonly next?: unknown;
}

/** Yields the cursor of each page to read, and is given that page back. Returns the whole list. */
export type PageWalk = Generator<unknown, Page, unknown>;

export function* walkPages(
  name: string,
  idOf: (item: unknown) => unknown,
  data: unknown,
  goal: Goal,
): PageWalk {
  function idsOf(page: unknown): unknown[] {
    const { items } = Object(page) as Partial<Page>;
    if (!Array.isArray(items))
      throw mistake(`a page of "${name}" to be { items, next }, with an array of items`, page);
    return items.map((item) => {
      const id = idOf(item);
      if (typeof id === 'string' || typeof id === 'number') return id;
      throw mistake(`the id of each item of "${name}" to be a string or a number`, id);
    });
  }

  let old = data as Page;
  let oldIds: unknown[] = [];
  try {
    oldIds = idsOf(old);
  } catch (error) {
    if (goal === 'more') throw error;
    // There is no list yet, or what was stored has another shape.
    old = { items: [] };
  }
  const shown = new Set(oldIds);
  const wasComplete = !hasNext(old);
  /** The rows by id, each with the cursor of the page that brought the row. */
  const rows = new Map<unknown, readonly [item: unknown, cursor?: unknown]>();
  const asked = new Set();
  /** How many of the rows read are needed to reach as far down as the list on show. */
  const reach = (): number =>
    [...rows.keys()].reduce<number>(
      (most, id, at) => (shown.has(id) ? Math.max(most, at + 1) : most),
      shown.size,
    );

  let page = old;
  let isCovered = goal === 'more';
  if (isCovered) oldIds.forEach((id, at) => rows.set(id, [old.items[at]]));
  const goesOn = (): boolean =>
    hasNext(page) && (!isCovered || (goal !== 'refresh' && rows.size <= reach()));

  for (let isFirst = goal !== 'more'; isFirst || goesOn(); isFirst = false) {
    const cursor = isFirst ? undefined : page.next;
    const text = typeof cursor === 'object' ? JSON.stringify(cursor) : cursor;
    if (asked.has(text)) throw mistake(`each page of "${name}" to give a new cursor`, cursor);
    asked.add(text);
    page = (yield cursor) as Page;
    const ids = idsOf(page);
    ids.forEach((id, at) => {
      // A row that comes twice takes its later place, where its neighbours are known.
      rows.delete(id);
      rows.set(id, [page.items[at], cursor]);
    });
    // The last row on show may be gone from the server, so the search also ends at a page that has
    // none of the rows on show.
    const last = ids.filter((id) => shown.has(id)).pop();
    const isPast = last === undefined ? ids.length > 0 : !wasComplete && last === oldIds.at(-1);
    isCovered ||= isPast && rows.size >= shown.size;
  }

  const all = [...rows.values()];
  const count = reach();
  // The rest of the last page is left for `more`, or else each refresh could add a page.
  const next = goal === 'refresh' && !wasComplete ? all[count]?.[1] : undefined;
  const items = all.map(([item]) => item);
  return next === undefined ? { ...page, items } : { ...page, items: items.slice(0, count), next };
}

function hasNext({ next }: Page): boolean {
  return next !== undefined && next !== null;
}
