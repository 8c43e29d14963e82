import { isPlain } from '../../base/value-kind.js';
import { show, showBriefly } from '../marbles/to-source.js';

/** The most characters that are shown of one value. */
const LONGEST = 500;
const MOST_LINES = 20;

/** The state at the end of a run: all of it if it is short, and else the parts that have changed. */
export function describeState(first: unknown, last: unknown): string {
  if (!isPlain(last) || show(last).length <= LONGEST)
    return `The state is then ${showBriefly(last, LONGEST)}`;

  const lines = changedFields('', first, last);
  if (!lines.length) return 'The state is then as it was at the start.';
  const more = lines.length > MOST_LINES ? [`… and ${lines.length - MOST_LINES} more`] : [];
  return ['The run changed these slices:', ...lines.slice(0, MOST_LINES), ...more].join('\n  ');
}

/** A line for each field that differs. A long object is opened, so that its change isn't cut off. */
function changedFields(prefix: string, before: unknown, after: Record<string, unknown>): string[] {
  const old = isPlain(before) ? before : {};
  return Object.keys({ ...after, ...old }).flatMap((key) => {
    const value = after[key];
    if (Object.is(value, old[key]) || show(value) === show(old[key])) return [];
    return isPlain(value) && show(value).length > LONGEST
      ? changedFields(`${prefix}${key}.`, old[key], value)
      : `${prefix}${key}: ${showBriefly(value, LONGEST)}`;
  });
}
