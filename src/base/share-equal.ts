import { isPlain } from './value-kind.js';

type Fields = Record<string | number, unknown>;

/** Parts that lie deeper are taken as they come, so that no value can overflow the stack. */
const DEEPEST = 100;
/** A part with at most so many fields below it is quicker to compare again than to remember. */
const SMALL_PART = 64;

/**
 * Gives a value that equals `next`, and has the parts of `old` wherever the two are equal. So it is
 * `old` itself if nothing differs. Only arrays and plain objects are looked into. If the comparison
 * runs into a cycle, `next` is given as it is, since copies of its objects would no longer refer to
 * each other.
 */
export function shareEqual(old: unknown, next: unknown): unknown {
  const above: unknown[] = [];
  /** What each large part came to, so that it costs its size once, however many refer to it. */
  let results: Map<unknown, unknown> | undefined;
  let fieldsSeen = 0;
  let hasCycle = false as boolean;

  function share(before: Fields, after: Fields): unknown {
    const isList = Array.isArray(after);
    const isAlike = isList ? Array.isArray(before) : isPlain(after) && isPlain(before);
    hasCycle ||= isAlike && above.includes(after);
    if (!isAlike || hasCycle || above.length >= DEEPEST) return after;
    const known = results?.get(after);
    if (known) return known;

    // Counting through a list is several times as quick as making a string of each index.
    const names = isDense(after) ? undefined : Object.keys(after);
    const count = (names ?? after).length as number;
    const seenBefore = fieldsSeen;
    fieldsSeen += count;
    let shared = after;
    let isEqual = !isList || before.length === after.length;
    above.push(after);
    for (let at = 0; at < count; at++) {
      // Most rows of a long list are the same objects. The reads below take names too, so are slower.
      if (!names && after[at] && before[at] === after[at]) continue;
      const name = names ? (names[at] as string) : at;
      const isKnown = names ? Object.hasOwn(before, name) : at < (before.length as number);
      const oldPart = isKnown ? before[name] : undefined;
      const given = after[name];
      if (isKnown && Object.is(oldPart, given)) continue;
      const part = typeof given === 'object' ? share(oldPart as Fields, given as Fields) : given;
      isEqual &&= isKnown && Object.is(part, oldPart);
      if (Object.is(part, given)) continue;
      if (shared === after) shared = copyOf(after, !names);
      shared[name] = part;
    }
    above.pop();
    if (isEqual && count === Object.values(before).length) shared = before;
    if (fieldsSeen - seenBefore > SMALL_PART) (results ??= new Map()).set(after, shared);
    return shared;
  }

  const result = old === next ? next : share(old as Fields, next as Fields);
  return hasCycle ? next : result;
}

/** Whether two values are equal, as far as `shareEqual` can tell. */
export function isEqual(one: unknown, other: unknown): boolean {
  return Object.is(shareEqual(one, other), one);
}

function copyOf(value: Fields, isDenseList: boolean): Fields {
  if (!Array.isArray(value)) return { ...value };
  return Object.assign(value.slice(), !isDenseList && value) as Fields;
}

/** Whether a value is an array with no holes and no named fields. */
function isDense(value: object): boolean {
  return Array.isArray(value) && Object.values(value).length === value.length;
}
