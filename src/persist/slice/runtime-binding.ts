import type { Action } from 'redux';
import {
  LOAD,
  sliceOf,
  type Kernel,
  type SliceAccess,
  type State,
  type StateChange,
} from '../../inner.js';
import type { RecordDriver } from '../protocol/record-driver.js';
import { tryToEncode } from '../protocol/record-state.js';
import { isQuerySlice } from './answers.js';
import { newsFor, offerToQuery, openAsCache } from './cache-binding.js';
import { orElse, replay, type SliceModule, type SliceReducer } from './slice-history.js';

/**
 * Turns a runtime's changes into events for the records, and puts the records' slices into the
 * runtime.
 */
export class RuntimeBinding {
  /**
   * The reducer that each slice's next action will meet. It is taken in advance, since the reducer
   * for one key of a root reducer holds the other keys as they are before the action.
   */
  readonly #nextReducers = new Map<RecordDriver, SliceReducer | undefined>();
  /** While a batch runs, the records whose slices are to be put in when it ends. */
  #batch: Set<RecordDriver> | undefined;
  /**
   * The slices that this binding is putting into the runtime. Their arrival is no change to be
   * saved.
   */
  #showing: State | undefined;
  #hasTravelled = false;
  readonly #undo: (() => void)[];

  constructor(
    readonly access: SliceAccess,
    private readonly kernel: Kernel,
    private readonly records: readonly RecordDriver[],
    private readonly listener: {
      follow: (change: StateChange) => void;
      changed: () => void;
      disposed: () => void;
    },
  ) {
    this.#undo = [access.watch(listener.follow), access.onDispose(listener.disposed)];
  }

  stop(): void {
    for (const undo of this.#undo) undo();
  }

  /**
   * Reconciles a record with the runtime at `attach`. Actions may have changed the slice already.
   */
  adopt(record: RecordDriver, isPreloaded: boolean): void {
    const shown = sliceOf(this.access.getState(), record.name);
    const stored = record.state.history.value;
    const isCache = isQuerySlice(shown ?? stored);
    if (isCache) openAsCache(record);
    this.#undo.push(offerToQuery(this.kernel, record, this.listener.changed));
    if (isCache) {
      // The stored answers are added to those that the query has, so nothing is displaced.
      if (stored !== undefined) this.show(record);
      return;
    }
    const module = this.#findModule(record, isPreloaded ? undefined : shown);
    const whole = orElse(record.state.history.value, module?.initial);
    const differs = (other: unknown): boolean =>
      shown !== undefined && !storesTheSame(record, shown, other);

    if (stored !== undefined && !isPreloaded && record.state.seen?.isUsed) {
      if (differs(whole) && differs(module?.initial)) {
        record.send({ type: 'displaced', value: shown });
      }
      this.show(record);
    } else if (module && stored !== undefined && isStillStored(shown, stored, whole)) {
      this.show(record);
    } else if (shown !== undefined) {
      record.send({ type: 'replaced', value: shown, isUnknown: !!module && differs(whole) });
    }
  }

  /**
   * Tells the records of a change in the runtime. Returns whether any record has more to save now.
   */
  follow(change: StateChange): boolean {
    let isDue = false;
    const showing = change.cause === 'put' ? this.#showing : undefined;
    if (showing) this.#showing = undefined;
    if (change.cause === 'timeTravel') this.#hasTravelled = true;

    for (const record of this.records) {
      const { name, state } = record;
      const before = sliceOf(change.previous, name);
      const after = sliceOf(change.state, name);
      const hasChanged = !Object.is(before, after);
      if (isQuerySlice(after ?? before)) {
        // The query itself says what is to be stored, so only its loading counts here.
        if (change.cause === 'load') this.#followQueryLoad(record, before, after);
      } else if (change.cause === 'action' && (hasChanged || this.#hasTravelled)) {
        this.#followAction(record, change.action, before, after);
      } else if (change.cause === 'hydrate' && hasChanged) {
        // `hydrate` has no action to replay, so it is logged as one that replaces the whole slice,
        // even when it is replayed on another tab's record.
        record.send({ type: 'acted', action: { type: LOAD }, reducer: () => after, value: after });
      } else if (change.cause === 'load') {
        this.#followLoad(record, before, after);
      } else if (
        change.cause === 'reset'
          ? !change.kept.includes(name)
          : showing && Object.hasOwn(showing, name)
      ) {
        record.send({ type: 'replaced', value: after });
      } else if (['put', 'catchUp'].includes(change.cause) && hasChanged && !this.#hasTravelled) {
        record.send({ type: 'replaced', value: after, isUnknown: change.cause === 'catchUp' });
      }
      this.#nextReducers.set(record, this.access.reducerOf(name));
      isDue ||= record.state.history.last !== state.history.last;
    }
    return isDue;
  }

  show(record: RecordDriver): void {
    this.inOneChange(() => this.#batch?.add(record));
  }

  /** The slices that are shown while `run` runs go into the runtime together. */
  inOneChange(run: () => void): void {
    if (this.#batch) {
      run();
      return;
    }
    const batch = (this.#batch = new Set());
    try {
      run();
    } finally {
      this.#batch = undefined;
    }
    if (!batch.size) return;
    const { access } = this;
    const slices = [...batch].map(
      (record) =>
        [record.name, access.arriving(record.name, newsFor(this.kernel, record))] as const,
    );
    try {
      access.put((this.#showing = Object.fromEntries(slices)));
    } finally {
      this.#showing = undefined;
    }
  }

  #followAction(record: RecordDriver, action: Action, before: unknown, after: unknown): void {
    const latest = this.access.reducerOf(record.name);
    if (!latest) return;
    const applied = { action, reducer: this.#nextReducers.get(record) ?? latest };
    // A root reducer that gains a key starts that slice afresh, having dropped the preloaded value.
    const { incomplete, module = this.#findModule(record) } = record.state.history;
    const { value } = record.state.history;

    // After time travel the runtime's slice may be a past one, so from then on the value to be
    // saved is reduced here, apart from the runtime's.
    const isApart = this.#hasTravelled || !Object.is(before, value);
    const current = orElse(value, module?.initial);
    const next = isApart ? replay(current, [applied]).slice : after;
    if (!Object.is(next, current)) record.send({ type: 'acted', ...applied, value: next });
    if (incomplete) this.show(record);
  }

  #followQueryLoad(record: RecordDriver, before: unknown, after: unknown): void {
    openAsCache(record);
    if (after === undefined) record.send({ type: 'cleared' });
    // A root reducer drops unknown keys, so a slice that is new gets the data in any case.
    else if (before === undefined && record.state.history.value !== undefined) this.show(record);
  }

  #followLoad(record: RecordDriver, before: unknown, after: unknown): void {
    if (before !== undefined && after === undefined) {
      record.send({ type: 'cleared' });
      return;
    }
    const { incomplete, value: stored } = record.state.history;
    const module = this.#findModule(record);
    const whole = record.state.history.value;
    if (this.#hasTravelled || after === undefined) return;
    // A slice that is new gets the data in any case, since a root reducer drops unknown keys.
    if (module && incomplete && (before === undefined || isStillStored(after, stored, whole))) {
      this.show(record);
    } else {
      record.send({ type: 'replaced', value: after });
    }
  }

  #findModule(record: RecordDriver, current?: unknown): SliceModule | undefined {
    const module = this.access.moduleOf(record.name);
    this.#nextReducers.set(record, module?.reducer);
    if (module) record.send({ type: 'loaded', module, current });
    return module;
  }
}

/**
 * Whether the runtime still shows the stored data uncompleted. That happens when the data has no
 * placeholder to complete it: it is a primitive, or the app has copied `saved.state`.
 */
function isStillStored(shown: unknown, stored: unknown, whole: unknown): boolean {
  try {
    if (Object.is(shown, whole)) return false;
    const json = JSON.stringify(shown);
    return json === JSON.stringify(stored) && json !== JSON.stringify(whole);
  } catch {
    return false;
  }
}

/**
 * Whether two values give the same record. A value that can't be stored differs from every other
 * value, so that a save is tried and reports the reason.
 */
function storesTheSame({ state, context }: RecordDriver, one: unknown, other: unknown): boolean {
  if (Object.is(one, other)) return true;
  const text = tryToEncode(state, context, one);
  return text !== null && text === tryToEncode(state, context, other);
}
