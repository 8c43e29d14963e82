import type { State } from '../kernel/state.js';

type Slices = Record<string, unknown>;
type Spread = (template: State) => Slices;

/*
 * Copying the state is the main cost of a routed action. Spreading a template object is about twenty
 * times as fast as filling an empty object key by key (Node 20, 100 keys). But V8 keeps that speed
 * only on a line of code that has met at most four sets of keys. After a fifth set, the line is five
 * times as slow as filling, for good.
 *
 * So the state is filled by default, and a set of keys that lasts gets one of the four places on one
 * of these identical lines, if a place is left. The places are counted for the whole process, so
 * that no line ever meets a fifth template.
 */
const SPREADS: readonly Spread[] = [
  (template) => ({ ...template }),
  (template) => ({ ...template }),
  (template) => ({ ...template }),
  (template) => ({ ...template }),
];
const PLACES_ON_A_LINE = 4;
const COPIES_FOR_FIRST_PLACE = 32;

// V8 gives no shape to an object with more keys, and spreading one is slow. So a template stops here.
const MOST_KEYS_WITH_A_SHAPE = 1020;

let placesTaken = 0;

interface Placed {
  readonly template: Slices;
  readonly spread: Spread;
  /** The slices that don't fit in the template. They are added to each copy. */
  readonly rest: Map<string, unknown> | undefined;
}

/** Makes the successive states of one store. */
export class StateCopier {
  /** The slices. While there is a template, only the keys here are up to date. */
  #slices = new Map<string, unknown>();
  #placed: Placed | undefined;
  /** How often the present keys have been copied. */
  #copies = 0;

  /** Starts again from this state. */
  reset(state: State): void {
    this.#slices = new Map(Object.entries(state));
    this.#placed = undefined;
    this.#copies = 0;
  }

  get(name: string): unknown {
    const placed = this.#placed;
    if (!placed || !this.#slices.has(name)) return this.#slices.get(name);
    return placed.rest?.has(name) ? placed.rest.get(name) : placed.template[name];
  }

  /** Changes a slice that is there, or sets one before the first copy. */
  update(name: string, slice: unknown): void {
    const placed = this.#placed;
    if (!placed) this.#slices.set(name, slice);
    else if (placed.rest?.has(name)) placed.rest.set(name, slice);
    else placed.template[name] = slice;
  }

  /** Adds a slice, or removes one for `undefined`. */
  changeKey(name: string, slice: unknown): void {
    if (this.#placed) this.reset(this.copy());
    this.#copies = 0;
    if (slice === undefined) this.#slices.delete(name);
    else this.#slices.set(name, slice);
  }

  copy(): State {
    const placed = this.#placed;
    if (placed) {
      const state = placed.spread(placed.template);
      if (placed.rest) for (const [name, slice] of placed.rest) state[name] = slice;
      return state;
    }

    const slices = this.#slices;
    // A small literal is filled three times as fast, but it would take `__proto__` for its prototype.
    const literal = slices.size < 20 && !slices.has('__proto__');
    const state = (literal ? {} : Object.create(null)) as Slices;
    slices.forEach((slice, name) => (state[name] = slice));

    // Each place takes twice the copies that the last one did, so short-lived keys can't use them up.
    if (++this.#copies >= COPIES_FOR_FIRST_PLACE << placesTaken) this.#takePlace();
    return literal ? state : (Object.setPrototypeOf(state, Object.prototype) as State);
  }

  #takePlace(): void {
    const spread = SPREADS[Math.floor(placesTaken / PLACES_ON_A_LINE)];
    const slices = this.#slices;
    // Added to a copy, `__proto__` would become its prototype.
    if (!spread || (slices.size > MOST_KEYS_WITH_A_SHAPE && slices.has('__proto__'))) return;
    placesTaken++;

    const first = [...slices];
    const rest = new Map(first.splice(MOST_KEYS_WITH_A_SHAPE));
    const template = emptyTemplate(first.map(([name]) => name));
    for (const [name, slice] of first) {
      // A field that has held both null and a number takes any value without a change of shape.
      template[name] = 0;
      template[name] = slice;
    }
    this.#placed = { template, spread, rest: rest.size ? rest : undefined };
  }
}

/** An object with these keys that V8 gives a shape. Spreading one without would spoil its line. */
function emptyTemplate(names: readonly string[]): Slices {
  // V8 won't add to a shape in which 128 fields have changed, as those of an earlier template with
  // the same first keys have. An object from a constructor of its own shares no shape with any.
  const Own = Object.assign(function () {}, { prototype: Object.prototype });
  const template = Reflect.construct(Own, []) as Slices;
  const field = { value: null, writable: true, enumerable: true, configurable: true };
  for (const name of names) Object.defineProperty(template, name, field);
  return template;
}
