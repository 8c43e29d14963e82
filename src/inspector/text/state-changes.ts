import { isPlain } from '../../base/value-kind.js';
import { cutShort, fieldOf, ONE_LINE, valueText } from './value-text.js';

/** One value that an action changed. It is text, so that the history keeps no old state alive. */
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

const MOST = { listed: 20, depth: 8, compared: 2000 };

/** The fields that differ between the old and the new slices, at any depth. It never throws. */
export function stateChanges(
  slices: readonly (readonly [name: string, before: unknown, after: unknown])[],
): Changes {
  const listed: Change[] = [];
  let compared = 0;
  let partial = false;

  function compare(path: string, before: unknown, after: unknown, depth: number): void {
    const keys = depth < MOST.depth ? keysToCompare(before, after) : undefined;
    if (!keys) {
      if (listed.length === MOST.listed) partial = true;
      else listed.push({ path: path || 'state', before: brief(before), after: brief(after) });
      return;
    }
    for (const key of keys) {
      partial ||= ++compared > MOST.compared;
      if (partial) return;
      const [old, next] = [fieldOf(before as object, key), fieldOf(after as object, key)];
      if (Object.is(old, next)) continue;
      compare(`${path}${path && '.'}${cutShort(String(key), 60)}`, old, next, depth + 1);
    }
  }

  try {
    for (const [name, before, after] of slices) compare(name, before, after, 0);
  } catch {
    partial = true;
  }
  return { listed, partial };
}

/** Nothing for values that count as one, such as a list that has grown. */
function keysToCompare(before: unknown, after: unknown): Iterable<string | number> | undefined {
  if (Array.isArray(before) && Array.isArray(after)) {
    return before.length === after.length ? after.keys() : undefined;
  }
  return isPlain(before) && isPlain(after) ? keysOfBoth(before, after) : undefined;
}

function* keysOfBoth(before: object, after: object): Iterable<string> {
  yield* Object.keys(after);
  for (const key of Object.keys(before)) if (!Object.hasOwn(after, key)) yield key;
}

function brief(value: unknown): string {
  if (value === undefined) return 'nothing';
  const text = valueText(value, ONE_LINE);
  return Array.isArray(value) && text.includes('…') ? `${text} (${value.length} items)` : text;
}
