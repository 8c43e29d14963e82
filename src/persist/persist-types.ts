import type { Module, Runtime } from '../index.js';

export type Awaitable<Value> = Value | PromiseLike<Value>;

/** A record's text, or `null` where there is none. */
export type Text = string | null;

/** `localStorage`, `sessionStorage`, or any store with these methods, sync or async. */
export interface TextStorage {
  /**
   * Returns the key's text, or `null` or `undefined` if there is none. It may also return the text
   * parsed as JSON.
   */
  getItem(key: string): unknown;
  /**
   * Stores the text under the key. If it returns a Promise, the write is done when that resolves.
   */
  setItem(key: string, text: string): unknown;
  /** Removes the key. If it returns a Promise, the key is gone when that resolves. */
  removeItem(key: string): unknown;
}

/** Turns data into text and back, for values that JSON would damage. superjson fits as it is. */
export interface Serializer {
  /** Turns data into text. It must be synchronous, since a page that is closing can't wait. */
  stringify(data: unknown): string;
  /** Turns the text from `stringify` back into data. */
  parse(text: string): unknown;
}

/** The part of a Standard Schema (standardschema.dev) that validation needs. */
export interface StandardSchema {
  readonly '~standard': {
    readonly validate: (data: unknown) => Awaitable<{
      readonly value?: unknown;
      readonly issues?:
        | readonly {
            readonly message: string;
            readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
          }[]
        | undefined;
    }>;
  };
}

/** How one slice is stored. On opening, `migrate`, `parse` and `merge` run in that order. */
export interface SliceOptions<Slice = unknown> {
  /** The version of the stored data, a whole number. Raise it whenever the stored shape changes. */
  readonly version: number;
  /** Turns data that was stored under an older `version` into the current shape. */
  migrate?(data: unknown, fromVersion: number): unknown;
  /** Validates stored data: a function that returns the data or throws, or a Standard Schema. */
  readonly parse?: StandardSchema | ((data: unknown) => unknown);
  /**
   * Chooses the part of the slice that is stored. It must be synchronous. By default, all is
   * stored.
   */
  pick?(slice: Slice): unknown;
  /**
   * Makes a whole slice of the stored data. `current` is this tab's slice, or the initial slice.
   */
  merge?(data: unknown, current: Slice): Slice;
}

/**
 * What `onError` is given: a record couldn't be read or written, or something had to be given up or
 * moved to a backup so that saving could go on.
 */
export interface PersistenceReport {
  /** The message names the key and the reason. The `cause` is what was thrown, if anything. */
  readonly error: Error;
  /** Whether the problem arose in reading or in writing. */
  readonly phase: 'read' | 'write';
  /** The record's key in the storage, or the prefix if the report isn't about one record. */
  readonly key: string;
  /** The slice's name, or an empty string if the report isn't about one record. */
  readonly slice: string;
}

/** The options of `openPersistence`. */
export interface PersistenceOptions<State = Record<string, unknown>> {
  /**
   * Where the records are kept: a storage, or a function that returns one. `() => localStorage`
   * also works in a browser where the mere mention of `localStorage` throws.
   */
  readonly storage: TextStorage | (() => TextStorage);
  /** Begins every key: each slice is stored under `<prefix>:<name>`. */
  readonly prefix: string;
  /** The slices to store, by name, each with its options. */
  readonly slices: { readonly [Name in keyof State]?: SliceOptions<State[Name]> };
  /**
   * Turns the data of every slice into text and back. Without a serializer, a value that JSON would
   * damage is refused.
   */
  readonly serializer?: Serializer;
  /**
   * Whether this tab shows other tabs' changes as soon as they are saved. By default, a tab catches
   * up only when it next saves.
   */
  readonly sync?: boolean;
  /**
   * Whether a reset in another tab resets this tab's whole runtime, whose epics then hear
   * `resetElsewhere`. Otherwise only the stored slices are reset. It is off unless there is an
   * `outbox`.
   */
  readonly followReset?: boolean;
  /**
   * An outbox from `defineOutbox`, whose queue is then stored. An outbox turns `followReset` on.
   */
  readonly outbox?: Module;
  /** How many milliseconds a change waits for others to be written with it. The default is 100. */
  readonly writeDelay?: number;
  /** How many milliseconds to wait for a read, or for another tab's write. The default is 10,000. */
  readonly readTimeout?: number;
  /**
   * A page that closes before a write can finish leaves its changes in `localStorage` for the next
   * visit. `false` turns that off, for data that must never be there.
   */
  readonly rescue?: boolean;
  /**
   * Called with each failure to read or write, and each loss of data. The default prints to the
   * console.
   */
  readonly onError?: (report: PersistenceReport) => void;
}

/** What `openPersistence` resolves with. */
export interface Persistence<State = Record<string, unknown>> {
  /** The slices that were read, for `preloadedState`. */
  readonly state: Partial<State>;
  /**
   * Starts saving a runtime's changes, and puts in the stored slices that the runtime wasn't
   * preloaded with. A persistence can be attached to only one runtime.
   */
  readonly attach: (runtime: Pick<Runtime, 'add' | 'getState' | 'state$'>) => void;
  /** Writes the waiting changes now. Rejects if any of them isn't stored. */
  readonly flush: () => Promise<void>;
  /** Stops watching the runtime, and flushes. */
  readonly close: () => Promise<void>;
}

type SlicesOf<State> = PersistenceOptions<State>['slices'];

/**
 * Makes a type `readonly` throughout, so that comparing types ignores `readonly`. That is safe
 * since stored data is always a fresh copy.
 */
type DeepReadonly<Value> = Value extends object
  ? { readonly [Key in keyof Value]: DeepReadonly<Value[Key]> }
  : Value;

/** What `parse` returns, or `never` if its type doesn't say. */
type ParsedBy<Parse> = Parse extends { '~standard': { types?: { output: infer Data } | undefined } }
  ? KnownData<Data>
  : Parse extends (data: never) => infer Data
    ? KnownData<Awaited<Data>>
    : never;

type KnownData<Data> = unknown extends Data ? never : Data;

/**
 * `unknown` if `merge` accepts the data, and else a type that puts the reason into the compile
 * error.
 */
type ExpectMergeToTake<Data, Taken, Why> = [Data] extends [DeepReadonly<Taken> | Taken]
  ? unknown
  : { readonly merge: { readonly error: Why; readonly stored: Data } };

type MergeCheck<Options> = Options extends { merge(data: infer Taken, current: never): unknown }
  ? Options extends { parse: infer Parse }
    ? ExpectMergeToTake<ParsedBy<Parse>, Taken, 'merge has to take what parse returns'>
    : Options extends { pick(slice: never): infer Picked }
      ? ExpectMergeToTake<KnownData<Picked>, Taken, 'merge has to take what pick returns'>
      : unknown
  : unknown;

type PickCheck<Options> = Options extends { pick(slice: never): infer Picked }
  ? [KnownData<Picked>] extends [never]
    ? unknown
    : [Picked] extends [PromiseLike<unknown>]
      ? { readonly pick: { readonly error: 'pick has to be synchronous' } }
      : unknown
  : unknown;

/** The options, with each slice's functions checked against each other. */
type CheckedOptions<State, Slices> = Omit<PersistenceOptions<State>, 'slices'> & {
  readonly slices: Slices & {
    readonly [Name in keyof Slices]: Name extends keyof State
      ? MergeCheck<Slices[Name]> &
          PickCheck<Slices[Name]> & {
            readonly [Field in Exclude<keyof Slices[Name], keyof SliceOptions>]: never;
          }
      : { readonly error: 'the state has no slice of this name' };
  };
};

/** `openPersistence` for one state type. */
export type OpenPersistenceFor<State> = <Slices extends SlicesOf<State>>(
  options: CheckedOptions<State, Slices>,
) => Promise<Persistence<State>>;

/** The type of `openPersistence`. */
export interface OpenPersistence {
  <State = Record<string, unknown>, Slices extends SlicesOf<State> = SlicesOf<State>>(
    options: CheckedOptions<NoInfer<State>, Slices>,
  ): Promise<Persistence<NoInfer<State>>>;
  /**
   * Fixes the app's state. Unlike a type argument, this leaves TypeScript free to infer what each
   * `pick` returns, so that `merge` is checked against it.
   */
  withTypes<State>(): OpenPersistenceFor<State>;
}
