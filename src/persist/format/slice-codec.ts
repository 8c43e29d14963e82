import { describeValue } from '../../base/mistake.js';
import { isPlain } from '../../base/value-kind.js';
import type { NumberedAction } from '../slice/change-log.js';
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
import { refusePromise, wait, type Steps } from '../storage/run-steps.js';
import { validate } from './validate-data.js';

/** A record, taken as far as it can go without the slice's module. */
export interface Decoded {
  readonly data: unknown;
  readonly cleared: unknown;
}

/** Turns one slice into a record and back, by the app's options. */
export class SliceCodec {
  constructor(
    private readonly name: string,
    private readonly options: SliceOptions,
    private readonly serializer: Serializer | undefined,
  ) {}

  get version(): number {
    return this.options.version;
  }

  encode(slice: unknown, initial: unknown): string {
    const data = this.pick(slice);
    const cleared = this.options.merge ? undefined : this.clearedIn(slice, initial);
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

  /** Runs the app's functions on a record. `complete` does the rest. */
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
    if (options.merge && !this.mergeNeedsCurrent) {
      data = yield* step('merge', () => wait(options.merge?.(data, current)));
    }
    return { data, cleared: record.cleared };
  }

  /** Whether what `decode` gives is no slice yet, because `merge` is still to come. */
  get mergeNeedsCurrent(): boolean {
    return (this.options.merge?.length ?? 0) > 1;
  }

  /** Makes a whole slice of decoded data. `current` is the tab's slice, or else the initial one. */
  complete({ data, cleared }: Decoded, initial: unknown, current: unknown): unknown {
    const { options } = this;
    if (options.merge) return this.mergeNeedsCurrent ? this.merge(data, current) : data;

    if (!options.parse && cleared !== true) this.expectSlice(data, initial);
    if (!isObject(initial) || !isObject(data)) return data;
    const removed: unknown[] = Array.isArray(cleared) ? cleared : [];
    const rest = Object.entries({ ...initial, ...this.unpickedFields(current) }).filter(
      ([key]) => Object.hasOwn(data, key) || !removed.includes(key),
    );
    const isWhole = rest.every(([key]) => Object.hasOwn(data, key));
    return isWhole ? data : { ...Object.fromEntries(rest), ...data };
  }

  /** Data of another kind passes, since a slice may be a union. `null` and a picked part don't. */
  private expectSlice(data: unknown, initial: unknown): void {
    const kind = kindOf(initial);
    if (!kind || kindOf(data) === kind) return;
    const isPart = kindOf(this.pickInitial(initial)) !== kind;
    if (!isPart && data !== null) return;
    throw new TypeError(
      `Its data is ${describeValue(data)}, and the slice starts as ${kind}. ${
        isPart
          ? 'Give a merge that makes a slice of what pick chose.'
          : 'If that is right, give a parse that accepts it.'
      }`,
    );
  }

  private clearedIn(slice: unknown, initial: unknown): Cleared | undefined {
    if (slice === null) return kindOf(initial) ? true : undefined;
    if (!isObject(slice) || !isObject(initial)) return undefined;
    // JSON leaves out a field that is `undefined`, so that counts as removed.
    const gone = Object.keys(initial).filter(
      (key) => initial[key] !== undefined && slice[key] === undefined,
    );
    const stored = Object(gone.length ? this.pickInitial(initial) : {}) as object;
    const removed = gone.filter((key) => Object.hasOwn(stored, key));
    return removed.length ? removed : undefined;
  }

  private merge(data: unknown, current: unknown): unknown {
    let slice: unknown;
    try {
      slice = this.options.merge?.(data, current);
    } catch (cause) {
      throw failed('merge', cause);
    }
    const why = 'one that takes the current slice runs as the module loads';
    return expectData('merge', refusePromise(slice, 'merge', why));
  }

  private pick(slice: unknown): unknown {
    const { options } = this;
    return options.pick ? refusePromise(options.pick(slice), 'pick', NO_WAITING) : slice;
  }

  /** The initial slice is never stored, so the app's `pick` needn't be able to take it. */
  private pickInitial(initial: unknown): unknown {
    try {
      return this.pick(initial);
    } catch {
      return initial;
    }
  }

  private unpickedFields(slice: unknown): object {
    if (!this.options.pick || !isObject(slice)) return {};
    const picked = Object(this.pick(slice)) as object;
    return Object.fromEntries(Object.entries(slice).filter(([key]) => !Object.hasOwn(picked, key)));
  }
}

function isObject(value: unknown): value is Record<string, unknown> {
  return kindOf(value) === 'an object';
}

export function kindOf(value: unknown): 'an array' | 'an object' | undefined {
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
