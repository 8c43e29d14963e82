import { processWide } from './process-wide.js';

const sequence = /* @__PURE__ */ processWide('sequence', { last: 0 });

/** A number above all that were given before. It orders events in one process, with no clock. */
export function nextInSequence(): number {
  return ++sequence.last;
}
