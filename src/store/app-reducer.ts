import type { Action } from 'redux';
import { isInit, LOAD, type LoadAction } from '../action/load.js';
import { valueAt } from '../kernel/key.js';
import { sliceOf, type State } from '../kernel/state.js';
import { mistake } from '../base/mistake.js';
import { isPlain } from '../base/value-kind.js';
import { REVIVE, revived } from './revive.js';

export type AnyReducer = (state: unknown, action: Action) => unknown;

/** Gives the state that takes the place of a discarded one. `reduce` runs the root reducer. */
type Discard = (old: unknown, reduce: (state: unknown) => unknown) => unknown;

/** A state, and its two parts: the root reducer's, and the modules' slices. */
interface Parts {
  readonly state: unknown;
  readonly own: unknown;
  readonly slices: State;
}

const INIT = { type: '@@INIT' };

/** An app's own root reducer, beside the modules. Neither sees the other's part of the state. */
export class AppReducer {
  #reducer: AnyReducer;
  /** The names that modules have claimed. */
  readonly #claimed = new Set<string>();
  #last: Parts = { state: undefined, own: undefined, slices: {} };
  /** Preloaded slices that the root reducer dropped. Each may be a later module's. */
  #waiting = new Map<string, unknown>();
  /** The modules' keys that the root reducer has been reported for writing. */
  readonly #overwritten = new Set<string>();
  readonly #report: (error: Error, action: Action) => void;
  readonly #discard: Discard;

  constructor(
    reducer: AnyReducer,
    report: (error: Error, action: Action) => void,
    discard: Discard,
  ) {
    this.#discard = discard;
    this.#reducer = reducer;
    this.#report = report;
  }

  /** Returns the reducer that it had. */
  replace(reducer: AnyReducer): AnyReducer {
    const old = this.#reducer;
    this.#reducer = reducer;
    return old;
  }

  /** Gives a name to a module. Throws if it is a key of the root reducer's. */
  claim(name: string): void {
    if (isPlain(this.#last.own) && Object.hasOwn(this.#last.own, name)) throw bothClaim(name);
    this.#claimed.add(name);
  }

  /** The slice that waits outside the state for a module of this name. */
  waiting(name: string): unknown {
    return this.#waiting.get(name);
  }

  /** The reducer of one key of the root reducer's state, if it has that key. */
  reducerOf(name: string): AnyReducer | undefined {
    const { own } = this.#last;
    const reducer = this.#reducer;
    if (!isPlain(own) || !Object.hasOwn(own, name)) return undefined;
    return (slice, action) =>
      slice === undefined
        ? sliceOf(reducer(reducer(undefined, INIT), action) as State, name)
        : sliceOf(reducer({ ...own, [name]: slice }, action) as State, name);
  }

  reduce(
    state: unknown,
    action: Action,
    reduceSlices: (slices: State, action: Action) => State,
  ): unknown {
    const before = state === this.#last.state ? this.#last : this.#split(state);
    let { own, slices } = before;

    if (action.type === LOAD) {
      const load = action as LoadAction;
      const put: Record<string, unknown> = {};
      if (load.kept) {
        own = this.#discard(own, (given) => this.#reducer(given, INIT));
        this.#waiting.clear();
      }
      for (const name of load.dropped) this.#waiting.delete(name);
      for (const name of load.added) {
        if (this.#waiting.has(name)) slices = { [name]: this.#waiting.get(name), ...slices };
      }
      for (const [name, slice] of Object.entries(load.put ?? {})) {
        if (this.#claimed.has(name)) put[name] = slice;
        else if (!(name in Object(own))) this.#waiting.set(name, slice);
        else own = { ...(own as State), [name]: slice === undefined ? this.#initial(name) : slice };
      }
      slices = reduceSlices(slices, { ...load, put } as LoadAction);
    } else {
      own = isPlain(own) && isInit(action) ? this.#start(own, action) : this.#reducer(own, action);
      slices = reduceSlices(slices, action);
    }

    const same = own === before.own && slices === before.slices && state !== undefined;
    this.#last = same ? before : this.#join(own, slices, action);
    return this.#last.state;
  }

  #join(own: unknown, slices: State, action: Action): Parts {
    const names = Object.keys(slices);
    if (!names.length) return { state: own, own, slices };
    if (!isPlain(own))
      throw mistake("the root reducer's state to be an object, for modules to add slices to", own);
    const shared = names.filter((name) => Object.hasOwn(own, name));
    const rest = shared.length ? this.#withoutKeys(own, shared, action) : own;
    return { state: { ...rest, ...slices }, own: rest, slices };
  }

  /**
   * The root reducer has written keys that are modules'. Stored data from before a slice moved does
   * that, and an app that threw on it would never start. So the rest of the action still counts.
   */
  #withoutKeys(own: State, names: readonly string[], action: Action): State {
    this.#expectUnclaimed(names);
    for (const name of names.filter((each) => !this.#overwritten.has(each))) {
      this.#overwritten.add(name);
      const message = `The root reducer wrote the key "${name}", which is a module's. That value was left out.`;
      this.#report(new Error(message), action);
    }
    return Object.fromEntries(Object.entries(own).filter(([name]) => !names.includes(name)));
  }

  /** Throws if the root reducer's initial state has one of these keys. */
  #expectUnclaimed(names: readonly string[]): void {
    const initial = Object(this.#reducer(undefined, INIT)) as State;
    const shared = names.find((name) => Object.hasOwn(initial, name));
    if (shared !== undefined) throw bothClaim(shared);
  }

  #initial(name: string): unknown {
    return sliceOf(Object(this.#reducer(undefined, INIT)) as State, name);
  }

  /** The first step from a preloaded state. */
  #start(preloaded: State, action: Action): unknown {
    let whole = preloaded;
    for (const [name, slice] of Object.entries(preloaded)) {
      const initial = valueAt(slice, REVIVE) && this.#initial(name);
      if (initial !== undefined) whole = { ...whole, [name]: revived(slice, () => initial) };
    }
    const own = this.#reducer(whole, action);
    if (this.#claimed.size) this.#expectUnclaimed([...this.#claimed]);
    this.#waiting = new Map(Object.entries(preloaded).filter(([name]) => !(name in Object(own))));
    return own;
  }

  #split(state: unknown): Parts {
    const entries = isPlain(state) ? Object.entries(state) : [];
    const claimed = entries.filter(([name]) => this.#claimed.has(name));
    const own = claimed.length
      ? Object.fromEntries(entries.filter(([name]) => !this.#claimed.has(name)))
      : state;
    // With only modules' slices preloaded, the root reducer starts from its initial state.
    const onlySlices = claimed.length > 0 && claimed.length === entries.length;
    return { state, own: onlySlices ? undefined : own, slices: Object.fromEntries(claimed) };
  }
}

function bothClaim(name: string): Error {
  return new Error(
    `The root reducer and a module both claim the key "${name}". Remove it from one.`,
  );
}
