import { toMarbles } from '../../testing/marbles/to-marbles.js';
import { valueText } from '../text/value-text.js';
import type { Recording } from './recording.js';

const LONGEST_TEST = 2_000_000;

/** The source of a test that replays the history. It throws if an action can't be written down. */
export function marbleTest({ history, hasGaps }: Recording): string {
  const trace = history.entries.flatMap((entry) => entry.trace ?? []);
  const room = { characters: LONGEST_TEST, depth: Infinity, items: Infinity };
  const actions = trace.map(({ action }) => action);
  // Measured first, because `toMarbles` writes all of a value, however long that takes.
  if (valueText(actions, room).length > LONGEST_TEST) {
    throw new RangeError('These actions are too large for a test. Clear, and record fewer.');
  }
  const warning =
    '// Actions are missing here: the recording was paused, or a burst was too long.\n';
  return (hasGaps ? warning : '') + toMarbles(trace);
}
