import type { Action } from 'redux';
import { REVIVE, sliceOf, type SliceAccess, type State, type StateChange } from '../../inner.js';
import { ChangeLog, type LoggedAction, type SliceReducer } from './change-log.js';
import { kindOf, type Decoded, type SliceCodec } from '../format/slice-codec.js';

/** Decoded data that waits for its module, because only the initial slice makes it whole. */
interface Offer extends Decoded {
  /** What stands for it in the state until then. */
  readonly standIn: unknown;
  readonly refuse: (cause: unknown) => void;
}

type AppliedAction = Pick<LoggedAction, 'action' | 'reducer'>;

interface SliceModule {
  readonly reducer: SliceReducer;
  readonly initial: unknown;
}

/** The slice as it was after a numbered change. `undefined` stands for no record. */
export interface Snapshot {
  readonly through: number;
  readonly slice: unknown;
}

/** The runtime's side of a record: what the app has made of one slice, and by which actions. */
export class TrackedSlice {
  readonly log = new ChangeLog();
  /** The slice as the app's own changes have left it. DevTools may be showing another. */
  #value: unknown;
  /** The slice before the unsaved actions. */
  #base: unknown;
  /** The last change that threw the slice away. */
  #clearedBy = -1;
  #module: SliceModule | undefined;
  #offer: Offer | undefined;
  /** What the latest offer came to. */
  #restored: unknown;
  #access: SliceAccess | undefined;
  /** What the next action will meet. A root reducer's includes the other keys as they are now. */
  #nextReducer: SliceReducer | undefined;
  #hasTravelled = false;
  readonly #openedAt = Date.now();
  /** The slice that is on its way into the runtime, whose arrival is no change of the app's. */
  #showing: { readonly slice: unknown } | undefined;

  constructor(
    private readonly name: string,
    private readonly codec: SliceCodec,
  ) {}

  /** The slice's reducer and initial value, if its module is loaded or has been. */
  get module(): SliceModule | undefined {
    return this.#module;
  }

  get base(): unknown {
    return this.#base;
  }

  get snapshot(): Snapshot {
    const through = this.log.last;
    return { through, slice: through === this.#clearedBy ? undefined : this.#value };
  }

  /** The record of a value of this slice. */
  encode(slice: unknown): string {
    return this.codec.encode(slice, this.#module?.initial);
  }

  markSaved({ through, slice }: Snapshot, mayBeUndone: boolean): void {
    if (through >= this.log.saved && through >= this.#clearedBy) this.#base = slice;
    this.log.markSaved(through, mayBeUndone);
  }

  /** Notes that another tab's record holds this tab's changes up to a number. */
  markSavedElsewhere(through: number): void {
    const actions = this.log.unsavedActions?.filter(({ number }) => number <= through) ?? [];
    const slice = replay(orElse(this.#base, this.module?.initial), actions, () => undefined);
    this.markSaved({ through, slice }, true);
  }

  /** Makes decoded data fit for a runtime that may load the slice's module at any time. */
  offer(decoded: Decoded, refuse: Offer['refuse']): unknown {
    const { data } = decoded;
    const standIn = standInFor(data, this.codec.mergeNeedsCurrent);
    const offer = (this.#offer = { ...decoded, standIn, refuse });
    if (standIn !== data) {
      const value = (initial: unknown): unknown => this.#revive(offer, initial);
      Object.defineProperty(standIn, REVIVE, { value });
    }
    return standIn;
  }

  /** Starts to follow a runtime, whose start-up actions may have changed the slice already. */
  attach(access: SliceAccess, state: State): void {
    this.#access = access;
    this.#nextReducer = access.reducerOf(this.name);
    this.#value = this.#base = sliceOf(state, this.name);
    // A start-up epic may have signed the user out already.
    if (access.resetAt(this.name) >= this.#openedAt) this.#clear(this.#value, true);
    const module = this.#findModule();
    if (!module || this.#value === undefined) return;
    if (this.#offer) this.#takeUpOffer();

    const stored = this.#restored;
    const expected = stored === undefined ? module.initial : access.loaded(this.name, stored);
    if (!this.#storesTheSame(this.#value, expected)) this.log.addUnknown();
  }

  detach(): void {
    this.#access = this.#nextReducer = undefined;
  }

  /** Puts the slice into the runtime if that has another, as it may after start-up. */
  showIn(state: State): void {
    if (this.#value !== undefined && !this.#hasTravelled) {
      if (!Object.is(sliceOf(state, this.name), this.#value)) this.#show();
    }
  }

  /** Takes note of a change in the runtime. */
  follow(change: StateChange): void {
    const before = sliceOf(change.previous, this.name);
    const after = sliceOf(change.state, this.name);
    switch (change.cause) {
      case 'action':
        if (this.#hasTravelled || !Object.is(before, after)) {
          this.#followAction(change.action, before, after);
        }
        break;
      case 'timeTravel':
        this.#hasTravelled = true;
        break;
      case 'reset':
        if (!change.kept.includes(this.name)) this.#clear(after, true);
        break;
      case 'load':
        this.#followLoad(before, after);
        break;
      case 'put':
        this.#followPut(before, after);
    }
    this.#nextReducer = this.#access?.reducerOf(this.name);
  }

  /**
   * Starts again from another tab's data, or from nothing, and applies the unsaved actions to it.
   * Throws, with nothing changed, if the data is refused.
   */
  rebase(
    data: Decoded | undefined,
    on: { refusedLater: Offer['refuse']; failedAction: (cause: unknown, action: Action) => void },
  ): void {
    const { module } = this;
    if (!module) {
      this.#offer = undefined;
      this.#value = data === undefined ? undefined : this.offer(data, on.refusedLater);
      this.#show();
      return;
    }

    const { initial } = module;
    const whole =
      data === undefined
        ? initial
        : this.codec.complete(data, initial, orElse(this.#base, initial));
    this.#base = orElse(this.#access?.loaded(this.name, whole), whole);
    this.#value = replay(this.#base, this.log.unsavedActions ?? [], on.failedAction);
    this.#offer = undefined;
    this.#show();
  }

  /** Another tab has reset the slice, so not even its unpicked fields may stay. */
  forgetBase(): void {
    this.#base = undefined;
  }

  #followAction(action: Action, before: unknown, after: unknown): void {
    const latest = this.#access?.reducerOf(this.name);
    const module = this.#module ?? this.#findModule();
    if (!latest || !module) return;
    const reducer = this.#nextReducer ?? latest;
    // A root reducer that gains a key starts it afresh, having dropped what was preloaded for it.
    const offer = before === undefined ? this.#offer : undefined;
    if (offer) this.#value = this.#base = this.#revive(offer, module.initial);
    this.#apply({ action, reducer }, module, before, after);
    if (offer) this.#show();
  }

  #apply(applied: AppliedAction, module: SliceModule, before: unknown, after: unknown): void {
    let next = after;
    // What DevTools show may come from the past, so from then on the slice is reduced here too.
    if (this.#hasTravelled || !Object.is(before, this.#value)) {
      const current = orElse(this.#value, module.initial);
      next = replay(current, [applied], () => undefined);
      if (Object.is(next, current)) return;
    }
    this.#value = next;
    this.log.addAction(applied.action, applied.reducer);
  }

  #followLoad(before: unknown, after: unknown): void {
    if (before !== undefined && after === undefined) {
      this.#clear(undefined, false);
      return;
    }
    const module = this.#findModule();
    if (!this.#hasTravelled) this.#value = after;
    else if (module) this.#value = revive(this.#value, module.initial);
    if (!this.log.hasUnsaved) this.#base = this.#value;
    if (this.#offer && this.module && this.#takeUpOffer(before === undefined)) this.#show();
  }

  #findModule(): SliceModule | undefined {
    const reducer = this.#access?.reducerOf(this.name);
    if (reducer) this.#module = { reducer, initial: this.#access?.loaded(this.name) };
    return this.#module;
  }

  #followPut(before: unknown, after: unknown): void {
    const showing = this.#showing;
    if (showing) {
      this.#showing = undefined;
      if (Object.is(showing.slice, this.#value)) this.#value = after;
    } else if (!Object.is(before, after) && !this.#hasTravelled) {
      this.#value = after;
      this.log.addCorrection();
    }
  }

  #clear(value: unknown, isReset: boolean): void {
    this.#value = value;
    this.#base = this.#offer = this.#restored = undefined;
    this.log.addClearing(isReset);
    this.#clearedBy = this.log.last;
  }

  #revive(offer: Offer, initial: unknown): unknown {
    let slice = initial;
    try {
      slice = this.codec.complete(offer, initial, initial);
    } catch (cause) {
      if (offer === this.#offer) offer.refuse(cause);
    }
    if (offer === this.#offer) [this.#offer, this.#restored] = [undefined, slice];
    return slice;
  }

  /**
   * Completes data that the runtime has loaded as it was: a primitive, or a copy of `saved.state`.
   * A slice that `isNew` gets the data in any case, since a root reducer drops unknown keys.
   * Returns whether that has changed the slice.
   */
  #takeUpOffer(isNew = false): boolean {
    const offer = this.#offer as Offer;
    const slice = this.#revive(offer, this.module?.initial);
    const isLoaded = sameJson(this.#value, offer.standIn);
    if (isLoaded ? Object.is(slice, offer.data) : !isNew) return false;
    this.#value = this.#base = orElse(this.#access?.loaded(this.name, slice), slice);
    return true;
  }

  #show(): void {
    if (!this.#access) return;
    this.#showing = { slice: this.#value };
    try {
      this.#access.put({ [this.name]: this.#value });
    } finally {
      this.#showing = undefined;
    }
  }

  #storesTheSame(one: unknown, other: unknown): boolean {
    try {
      return Object.is(one, other) || this.encode(one) === this.encode(other);
    } catch {
      // Saving it will report why.
      return false;
    }
  }
}

/** Applies actions to a slice. One that its reducer throws at is left out. */
export function replay(
  slice: unknown,
  actions: readonly AppliedAction[],
  failed: (cause: unknown, action: Action) => void,
): unknown {
  let result = slice;
  for (const { action, reducer } of actions) {
    try {
      const next = reducer(result, action);
      if (next === undefined) throw new TypeError('The reducer returned undefined.');
      result = next;
    } catch (cause) {
      failed(cause, action);
    }
  }
  return result;
}

/** A copy that can carry `REVIVE`, or the data itself where that is a slice already. */
function standInFor(data: unknown, isIncomplete: boolean): unknown {
  if (Array.isArray(data)) return [...(data as unknown[])];
  if (kindOf(data)) return { ...(data as object) };
  return isIncomplete ? {} : data;
}

/** What the runtime makes of a slice as it loads the slice's module. */
function revive(slice: unknown, initial: unknown): unknown {
  const complete = (Object(slice) as Record<symbol, (initial: unknown) => unknown>)[REVIVE];
  return complete ? complete(initial) : orElse(slice, initial);
}

/** As `??`, but `null` is a slice like any other. */
function orElse(slice: unknown, fallback: unknown): unknown {
  return slice === undefined ? fallback : slice;
}

function sameJson(one: unknown, other: unknown): boolean {
  try {
    return JSON.stringify(one) === JSON.stringify(other);
  } catch {
    return false;
  }
}
