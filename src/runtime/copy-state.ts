import type { State } from './state.js';

type Spread = (template: State) => State;

/*
 * Copying the composite state is the main cost of a routed action. On Node 20, with 1,000 keys:
 *
 *   spreading a template, on a line of code that has met at most four shapes     5 µs
 *   the same on a line that has met more, as when modules come and go          340 µs, for good
 *   filling an empty object key by key                                          85 µs
 *
 * So a new set of keys is filled at first. Once it has lasted, it gets one of the four places on
 * one of these identical lines. Each place takes twice the copies to earn that the last one did,
 * so short-lived shapes can't use them up.
 */
const SPREADS: readonly Spread[] = [
  (template) => ({ ...template }),
  (template) => ({ ...template }),
  (template) => ({ ...template }),
  (template) => ({ ...template }),
];
const PLACES_ON_A_LINE = 4;
const COPIES_FOR_FIRST_PLACE = 32;

// V8 gives no shape to an object with more keys, and spreading one takes 470 µs.
const MOST_KEYS_WITH_A_SHAPE = 1020;

/** Makes successive states that have the same keys, for one runtime. */
export class StateCopier {
  #places = 0;
  #copies = 0;
  #slices = new Map<string, unknown>();
  #placed: { readonly template: Record<string, unknown>; readonly spread: Spread } | undefined;

  /** Starts again from these slices, which are the copier's from now on. */
  reset(slices: Map<string, unknown>): void {
    this.#slices = slices;
    this.#copies = 0;
    this.#placed = undefined;
  }

  set(name: string, slice: unknown): void {
    if (this.#placed) this.#placed.template[name] = slice;
    else this.#slices.set(name, slice);
  }

  copy(): State {
    if (this.#placed) return this.#placed.spread(this.#placed.template);

    const slices = this.#slices;
    const state = Object.create(null) as Record<string, unknown>;
    slices.forEach((slice, name) => (state[name] = slice));

    const spread = SPREADS[Math.floor(this.#places / PLACES_ON_A_LINE)];
    const earned = ++this.#copies === COPIES_FOR_FIRST_PLACE * 2 ** this.#places;
    if (spread && earned && slices.size <= MOST_KEYS_WITH_A_SHAPE) {
      this.#places++;
      this.#placed = { template: Object.fromEntries(slices), spread };
      slices.clear();
    }
    return Object.setPrototypeOf(state, Object.prototype) as State;
  }
}
