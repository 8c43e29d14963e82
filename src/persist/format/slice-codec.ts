import type { Action } from 'redux';
import { isPromiseLike, REVIVE } from '../../inner.js';
import { describeValue, expectNoPromise } from '../../base/mistake.js';
import { isPlain } from '../../base/value-kind.js';
import type { Serializer, SliceOptions } from '../persist-types.js';
import {
  dataOf,
  encodeRecord,
  NO_WAITING,
  parseRecord,
  type Cleared,
  type StoredRecord,
} from './record-format.js';
import { reasonOf } from '../reports.js';
import { wait, type Steps } from '../storage/run-steps.js';
import { validate } from './validate-data.js';

/** A record that is decoded as far as is possible without the slice's module. */
export interface Decoded {
  /** Stands for the slice in the state until the slice's module loads and completes it. */
  readonly placeholder: unknown;
  /** Makes a whole slice. `current` is the tab's slice. Throws if the data is refused. */
  complete(initial: unknown, current?: unknown): unknown;
}

export interface NumberedAction {
  readonly number: number;
  readonly action: Action;
}

/** `merge` has returned a Promise where nothing could wait. From now on `decode` waits for it. */
export class AsyncMergeError extends Error {}

/** Turns one slice into a record and back, by the app's options. */
export class SliceCodec {
  /**
   * Whether `merge` is put off until the slice's module has loaded. That is so if `merge` takes the
   * current slice and is synchronous.
   */
  #mergesLate: boolean;

  constructor(
    private readonly name: string,
    private readonly options: SliceOptions,
    private readonly serializer: Serializer | undefined,
  ) {
    const merge = Object(Reflect.get(options, 'merge')) as { length?: number };
    this.#mergesLate = (merge.length ?? 0) > 1 && !(Symbol.toStringTag in merge);
  }

  get version(): number {
    return this.options.version;
  }

  encode(slice: unknown, initial: unknown): string {
    const data = this.#pick(slice);
    const cleared = this.options.merge ? undefined : this.#clearedIn(slice, initial);
    return encodeRecord(this.name, this.version, data, this.serializer, cleared);
  }

  /** Actions are stored as data is, so that the serializer covers them too. */
  encodeActions(actions: readonly NumberedAction[]): string {
    return encodeRecord('actions', this.version, actions, this.serializer);
  }

  *decodeActions(text: string): Steps<NumberedAction[]> {
    return (yield* dataOf(this.parse(text), this.serializer)) as NumberedAction[];
  }

  parse(text: string): StoredRecord {
    return parseRecord(text, this.version);
  }

  /**
   * Runs the app's `migrate`, `parse` and, unless it is put off, `merge`. `complete` does the rest.
   */
  *decode(record: StoredRecord, current?: unknown): Steps<Decoded> {
    const { options, version } = this;
    let data = yield* dataOf(record, this.serializer);
    if (record.version < version) {
      if (!options.migrate) {
        throw new Error(
          `It has the older version ${record.version}, and there is no migrate to version ${version}.`,
        );
      }
      data = yield* step('migrate', () => wait(options.migrate?.(data, record.version)));
    }
    const { parse } = options;
    if (parse) data = yield* step('parse', () => validate(parse, data));
    if (this.#mergesLate) return decoded(data, true, (_, slice) => this.#merge(data, slice));
    if (options.merge) {
      const whole = yield* step('merge', () => wait(options.merge?.(data, current)));
      return { placeholder: whole, complete: () => whole };
    }
    return decoded(data, false, (initial, slice) => this.#fillIn(data, record, initial, slice));
  }

  /** Gives data the top-level fields that it lacks, but for those that the app has removed. */
  #fillIn(data: unknown, { cleared }: StoredRecord, initial: unknown, current: unknown): unknown {
    if (!this.options.parse && cleared !== true) this.#expectSlice(data, initial);
    if (!isObject(initial) || !isObject(data)) return data;
    const removed: unknown[] = Array.isArray(cleared) ? cleared : [];
    const rest = Object.entries({ ...initial, ...this.#unpickedFields(current) }).filter(
      ([key]) => Object.hasOwn(data, key) || !removed.includes(key),
    );
    const isWhole = rest.every(([key]) => Object.hasOwn(data, key));
    return isWhole ? data : { ...Object.fromEntries(rest), ...data };
  }

  /**
   * Throws if the data seems to be a part that `pick` chose, with no `merge` to make a slice of it.
   * Other data whose kind differs from the initial slice's passes, since a slice's type may be a
   * union.
   */
  #expectSlice(data: unknown, initial: unknown): void {
    const kind = kindOf(initial);
    if (!kind || kindOf(data) === kind || kindOf(this.#pickInitial(initial)) === kind) return;
    throw new TypeError(
      `Its data is ${describeValue(data)}, and the slice starts as ${kind}. Give a merge that makes a slice of what pick chose.`,
    );
  }

  #clearedIn(slice: unknown, initial: unknown): Cleared | undefined {
    if (slice === null) return kindOf(initial) ? true : undefined;
    if (!isObject(slice) || !isObject(initial)) return undefined;
    // JSON leaves out a field that is `undefined`, so that counts as removed.
    const gone = Object.keys(initial).filter(
      (key) => initial[key] !== undefined && slice[key] === undefined,
    );
    const stored = Object(gone.length ? this.#pickInitial(initial) : {}) as object;
    const removed = gone.filter((key) => Object.hasOwn(stored, key));
    return removed.length ? removed : undefined;
  }

  #merge(data: unknown, current: unknown): unknown {
    let slice: unknown;
    try {
      slice = this.options.merge?.(data, current);
    } catch (cause) {
      throw failed('merge', cause);
    }
    if (!isPromiseLike(slice)) return expectData('merge', slice);
    slice.then(undefined, () => undefined);
    this.#mergesLate = false;
    throw new AsyncMergeError();
  }

  #pick(slice: unknown): unknown {
    const { options } = this;
    return options.pick ? expectNoPromise(options.pick(slice), 'pick', NO_WAITING) : slice;
  }

  /** The initial slice is never stored, so the app's `pick` needn't be able to take it. */
  #pickInitial(initial: unknown): unknown {
    try {
      return this.#pick(initial);
    } catch {
      return initial;
    }
  }

  #unpickedFields(slice: unknown): object {
    if (!this.options.pick || !isObject(slice)) return {};
    const picked = Object(this.#pick(slice)) as object;
    return Object.fromEntries(Object.entries(slice).filter(([key]) => !Object.hasOwn(picked, key)));
  }
}

/** `isPart` says that the data still needs `merge`, so that even a primitive gets a placeholder. */
function decoded(
  data: unknown,
  isPart: boolean,
  build: (initial: unknown, current: unknown) => unknown,
): Decoded {
  // Made once, so that the runtime, persistence and each render before the load get the same slice.
  let whole: unknown;
  const complete: Decoded['complete'] = (initial, current) =>
    current === undefined ? (whole ??= build(initial, initial)) : build(initial, current);
  const revive = (initial: unknown): unknown => {
    try {
      return complete(initial);
    } catch {
      // The refusal is reported when persistence hears that the module has loaded.
      return initial;
    }
  };
  const copy = Array.isArray(data)
    ? [...(data as unknown[])]
    : isObject(data)
      ? { ...data }
      : isPart && {};
  const placeholder = copy ? Object.defineProperty(copy, REVIVE, { value: revive }) : data;
  return { placeholder, complete };
}

function isObject(value: unknown): value is Record<string, unknown> {
  return kindOf(value) === 'an object';
}

function kindOf(value: unknown): 'an array' | 'an object' | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  if (Array.isArray(value)) return 'an array';
  return isPlain(value) ? 'an object' : undefined;
}

/** Runs one of the app's functions, and names it if it fails. */
function* step(name: string, run: () => Steps<unknown>): Steps<unknown> {
  let result: unknown;
  try {
    result = yield* run();
  } catch (cause) {
    throw failed(name, cause);
  }
  return expectData(name, result);
}

function failed(name: string, cause: unknown): Error {
  return new Error(`${name} failed: ${reasonOf(cause)}`, { cause });
}

function expectData(name: string, result: unknown): unknown {
  if (result === undefined) throw new TypeError(`${name} returned undefined, and not the data.`);
  return result;
}
