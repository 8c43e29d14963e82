import type { State } from './state.js';

/*
 * Copying the composite state is the main cost of a routed action. On Node 20, spreading an object
 * with 1,000 keys takes 5 µs if that line of code has met at most four shapes, and 340 µs for ever
 * after it has met more, as it does when modules come and go.
 *
 * So one private template, whose shape never changes, is spread; and a shape moves to the next of
 * these identical lines each time that its number of copies has grown tenfold. A shape that lasts
 * thus ends up on a line that the short-lived ones never reached.
 */
const SPREADS: readonly ((template: State) => State)[] = [
  (template) => ({ ...template }),
  (template) => ({ ...template }),
  (template) => ({ ...template }),
  (template) => ({ ...template }),
  (template) => ({ ...template }),
];
const COPIES_ON_FIRST_LINE = 100;

// V8 gives no shape to an object with more keys. Spreading one takes 470 µs, and filling 90 µs.
const MOST_KEYS_WITH_A_SHAPE = 1020;

/** Makes successive states that have the same keys. */
export interface StateCopier {
  set(name: string, slice: unknown): void;
  copy(): State;
}

export function createStateCopier(state: State): StateCopier {
  const entries = Object.entries(state);
  return entries.length > MOST_KEYS_WITH_A_SHAPE ? filling(entries) : spreading(entries);
}

function spreading(entries: [string, unknown][]): StateCopier {
  const template = Object.fromEntries(entries);
  let line = 0;
  let copies = 0;
  let moveAt = COPIES_ON_FIRST_LINE;
  return {
    set(name, slice) {
      template[name] = slice;
    },
    copy() {
      if (++copies === moveAt && line < SPREADS.length - 1) {
        line++;
        moveAt *= 10;
      }
      return (SPREADS[line] as (template: State) => State)(template);
    },
  };
}

function filling(entries: [string, unknown][]): StateCopier {
  const byName = new Map(entries.map((entry) => [entry[0], entry]));
  return {
    set(name, slice) {
      (byName.get(name) as [string, unknown])[1] = slice;
    },
    copy() {
      const state = Object.create(null) as Record<string, unknown>;
      for (const entry of entries) state[entry[0]] = entry[1];
      return Object.setPrototypeOf(state, Object.prototype) as State;
    },
  };
}
