import type { Module, Runtime } from '../index.js';

export type Awaitable<Value> = Value | PromiseLike<Value>;

/** A record's text, or `null` where there is none. */
export type Text = string | null;

/** `localStorage`, `sessionStorage`, or any store with these methods, sync or async. */
export interface TextStorage {
  /** Gives the text, or else `null` or `undefined`. It may also give the text parsed as JSON. */
  getItem(key: string): unknown;
  setItem(key: string, text: string): unknown;
  removeItem(key: string): unknown;
}

/** Stores what JSON can't. superjson is one as it is. */
export interface Serializer {
  stringify(data: unknown): string;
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
  /** A whole number. Raise it whenever the stored shape changes. */
  readonly version: number;
  /** Turns the data of an older version into today's shape. */
  migrate?(data: unknown, fromVersion: number): unknown;
  /** Returns the data if it is valid, and throws if not. May be a Standard Schema. */
  readonly parse?: StandardSchema | ((data: unknown) => unknown);
  /** Chooses what is stored. */
  pick?(slice: Slice): unknown;
  /** Makes a whole slice of what was stored. `current` is this tab's slice, or the initial one. */
  merge?(data: unknown, current: Slice): Slice;
}

/** A record that couldn't be read or written, or whose writing had a price. */
export interface PersistenceReport {
  /** Its message has the key and the reason, and its `cause` is what was thrown. */
  readonly error: Error;
  readonly phase: 'read' | 'write';
  readonly key: string;
  /** Empty if the report is of no one record. `key` is then the prefix. */
  readonly slice: string;
}

/** The options of `openPersistence`. */
export interface PersistenceOptions<State = Record<string, unknown>> {
  /** `() => localStorage` also works where the mere mention of `localStorage` throws. */
  readonly storage: TextStorage | (() => TextStorage);
  /** Each slice is stored under `<prefix>:<name>`. */
  readonly prefix: string;
  readonly slices: { readonly [Name in keyof State]?: SliceOptions<State[Name]> };
  /** For all slices. Without one, a value that JSON would damage is refused. */
  readonly serializer?: Serializer;
  /** Shows what other tabs save as they save it. Without it, a tab catches up when it next saves. */
  readonly sync?: boolean;
  /**
   * When another tab resets, this one resets its whole runtime too, and its epics hear
   * `resetElsewhere`. Without it, only the stored slices follow.
   */
  readonly followReset?: boolean;
  /** Stores the queue of an outbox from `defineOutbox`. It turns `followReset` on. */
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
  /** The default prints to the console. */
  readonly onError?: (report: PersistenceReport) => void;
}

/** What `openPersistence` resolves with. */
export interface Persistence<State = Record<string, unknown>> {
  /** The slices that were read, for `preloadedState`. */
  readonly state: Partial<State>;
  /** Starts saving a runtime's changes, and puts in the stored slices that it wasn't preloaded with. */
  readonly attach: (runtime: Pick<Runtime, 'add' | 'getState' | 'state$'>) => void;
  /** Writes the waiting changes now. Rejects if any of them isn't stored. */
  readonly flush: () => Promise<void>;
  /** Stops watching the runtime, and flushes. */
  readonly close: () => Promise<void>;
}

type SlicesOf<State> = PersistenceOptions<State>['slices'];

/** The same type, with `readonly` no obstacle: stored data is always a fresh copy. */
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

/** `unknown` if `merge` accepts the data, and else a type that shows the compiler's user why not. */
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
