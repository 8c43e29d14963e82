import { matchItems } from './match-items.js';
import { changedRows, isQuerySlice, shownEntry } from './query-rows.js';
import { cutShort, fieldOf, ONE_LINE, valueText } from './value-text.js';

/** One value that has changed. It is text, so that the history keeps no old state alive. */
export interface Change {
  readonly path: string;
  readonly before: string;
  readonly after: string;
}

export interface Changes {
  readonly listed: readonly Change[];
  /** Set when there was too much to compare, so that more may have changed. */
  readonly partial: boolean;
}

export type Values = readonly [before: unknown, after: unknown];

const MOST = { listed: 20, depth: 200, compared: 50_000, path: 200 };
/** How many equal characters are shown on each side of the change in a long string. */
const CONTEXT = 20;

/**
 * The parts that differ between the old and the new slices, at any depth. It never throws.
 * `onListed` gets the values behind each change, in the order of the list.
 */
export function stateChanges(
  slices: readonly (readonly [name: string, before: unknown, after: unknown])[],
  onListed?: (values: Values) => void,
): Changes {
  const listed: Change[] = [];
  const above: unknown[] = [];
  let compared = 0;
  let partial = false;

  /** Counts the work, and says whether the comparison may go on. */
  function affords(steps: number): boolean {
    partial ||= (compared += steps) > MOST.compared;
    return !partial;
  }

  function list(path: string, values: Values, [before, after] = textsOf(values)): void {
    partial ||= listed.length === MOST.listed;
    if (partial) return;
    const shown = path.length > MOST.path ? `${path.slice(0, 60)}…${path.slice(-120)}` : path;
    listed.push({ path: shown || 'state', before, after });
    onListed?.(values);
  }

  function compare(path: string, before: unknown, after: unknown): void {
    if (!affords(1) || Object.is(before, after)) return;
    const kind = kindOf(before);
    if (!kind || kind !== kindOf(after) || above.length === MOST.depth) {
      list(path, [before, after]);
    } else if (!above.includes(after)) {
      above.push(after);
      compareParts(path, kind, before as object, after as object);
      above.pop();
    }
  }

  function compareParts(path: string, kind: string, before: object, after: object): void {
    if (isQuerySlice(before) && isQuerySlice(after)) {
      for (const [input, old, row] of changedRows(before, after)) {
        compare(`${path}(${cutShort(input, 60)})`, shownEntry(old), shownEntry(row));
      }
    } else if (kind === 'Array') {
      compareLists(path, before as unknown[], after as unknown[]);
    } else if (kind === 'Set') {
      const [old, next] = [before, after] as [Set<unknown>, Set<unknown>];
      if (affords(next.size)) compareLists(path, [...old], [...next]);
    } else if (kind === 'Map') {
      compareMaps(path, before as Map<unknown, unknown>, after as Map<unknown, unknown>);
    } else if (kind === 'Object') {
      for (const key of keysOfBoth(before, after)) {
        if (partial) return;
        compare(below(path, key), fieldOf(before, key), fieldOf(after, key));
      }
    } else if (valueText(before, WHOLE) !== valueText(after, WHOLE)) {
      list(path, [before, after]);
    }
  }

  function compareMaps(
    path: string,
    before: ReadonlyMap<unknown, unknown>,
    after: ReadonlyMap<unknown, unknown>,
  ): void {
    if (!affords(after.size)) return;
    for (const key of new Set([...after.keys(), ...before.keys()])) {
      const [old, next] = [before.get(key), after.get(key)];
      if (Object.is(old, next) || partial) continue;
      compare(`${path}.get(${valueText(key, ONE_LINE)})`, old, next);
    }
  }

  function compareLists(path: string, before: unknown[], after: unknown[]): void {
    const shortest = Math.min(before.length, after.length);
    const isSame = (from: number, to: number): boolean =>
      affords(1) && Object.is(fieldOf(before, from), fieldOf(after, to));
    let [head, tail] = [0, 0];
    while (head < shortest && isSame(head, head)) head++;
    while (head + tail < shortest && isSame(before.length - tail - 1, after.length - tail - 1)) {
      tail++;
    }
    if (!affords(Math.max(before.length, after.length) - head - tail)) return;

    const middleOf = (items: unknown[]): unknown[] =>
      Array.from({ length: items.length - head - tail }, (_, at) => fieldOf(items, head + at));
    const [old, next] = [middleOf(before), middleOf(after)];
    for (const { from, to, isMoved } of matchItems(old, next)) {
      if (partial) return;
      const values = [old[from ?? -1], next[to ?? -1]] as const;
      const place = head + (to ?? from ?? 0);
      if (isMoved) {
        list(path, values, [`${brief(values[0])} at ${head + (from ?? 0)}`, `at ${place}`]);
      }
      if (from === undefined || to === undefined) list(below(path, place), values);
      else if (!Object.is(...values)) compare(below(path, place), ...values);
    }
  }

  try {
    for (const [name, before, after] of slices) compare(name, before, after);
  } catch {
    partial = true;
  }
  return { listed, partial };
}

const WHOLE = { ...ONE_LINE, characters: 2000 };

/** Two values of one kind are compared by their parts, or by their text. Any other two differ. */
function kindOf(value: unknown): string | undefined {
  if (typeof value !== 'object' || !value) return undefined;
  const tag = Object.prototype.toString.call(value).slice(8, -1);
  return /^(Array|Object|Map|Set|Date|RegExp|URL|Error)$/.test(tag) ? tag : undefined;
}

function below(path: string, key: string | number): string {
  return `${path}${path && '.'}${cutShort(String(key), 60)}`;
}

function* keysOfBoth(before: object, after: object): Iterable<string> {
  yield* Object.keys(after);
  for (const key of Object.keys(before)) if (!Object.hasOwn(after, key)) yield key;
}

function textsOf([before, after]: Values): readonly [string, string] {
  const areStrings = typeof before === 'string' && typeof after === 'string';
  return areStrings && Math.max(before.length, after.length) > ONE_LINE.characters - 2
    ? changedStretch(before, after)
    : [brief(before), brief(after)];
}

/** Two long strings, each without most of the start and the end that they share. */
function changedStretch(before: string, after: string): [string, string] {
  const shortest = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shortest && before[head] === after[head]) head++;
  while (head + tail < shortest && before.at(-tail - 1) === after.at(-tail - 1)) tail++;
  const from = Math.max(0, head - CONTEXT);
  const stretchOf = (text: string): string => {
    const to = Math.min(text.length - tail + CONTEXT, from + ONE_LINE.characters);
    return `${from ? '…' : ''}${JSON.stringify(text.slice(from, to))}${to < text.length ? '…' : ''}`;
  };
  return [stretchOf(before), stretchOf(after)];
}

function brief(value: unknown): string {
  if (value === undefined) return 'nothing';
  const text = valueText(value, ONE_LINE);
  return Array.isArray(value) && text.includes('…') ? `${text} (${value.length} items)` : text;
}
