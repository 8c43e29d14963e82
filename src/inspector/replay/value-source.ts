// Writes recorded values as source code, within the size that a copied test may have.
import { toSource } from '../../testing/marbles/to-marbles.js';
import { valueText } from '../text/value-text.js';

const LONGEST_TEST = 2_000_000;

/** A value is measured first, because `toSource` writes all of it, however long that takes. */
export function expectRoomFor(value: unknown): void {
  const room = { characters: LONGEST_TEST, depth: Infinity, items: Infinity };
  if (valueText(value, room).length > LONGEST_TEST) {
    throw new RangeError('These actions are too large for a test. Clear, and record fewer.');
  }
}

export function sourceOf(value: unknown): string {
  expectRoomFor(value);
  return toSource(value, (description) => {
    throw new TypeError(`The recording holds ${description}, which can't be written as source.`);
  });
}

export function sourceIfPlain(value: unknown): string | undefined {
  try {
    return sourceOf(value);
  } catch {
    return undefined;
  }
}
