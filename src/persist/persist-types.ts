import type { Runtime } from '../index.js';

export type Awaitable<Value> = Value | PromiseLike<Value>;

/** `localStorage`, `sessionStorage`, or any store with these methods, sync or async. */
export interface TextStorage {
  getItem(key: string): Awaitable<string | null | undefined>;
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
  /** Makes a whole slice of what was stored. */
  merge?(data: unknown): Slice;
}

/** A record that couldn't be read or written. */
export interface PersistenceReport {
  /** Its message has the key and the reason, and its `cause` is what was thrown. */
  readonly error: Error;
  readonly phase: 'read' | 'write';
  readonly key: string;
  readonly slice: string;
}

/** The options of `openPersistence`. */
export interface PersistenceOptions<State = Record<string, unknown>> {
  readonly storage: TextStorage;
  /** Each slice is stored under `<prefix>:<name>`. */
  readonly prefix: string;
  readonly slices: { readonly [Name in keyof State]?: SliceOptions<State[Name]> };
  /** For all slices. Without one, a value that JSON would damage is refused. */
  readonly serializer?: Serializer;
  /** The default prints to the console. */
  readonly onError?: (report: PersistenceReport) => void;
}

/** What `openPersistence` resolves with. */
export interface Persistence<State = Record<string, unknown>> {
  /** The slices that were read, for `preloadedState`. */
  readonly state: Partial<State>;
  /** Starts saving a runtime's changes. Call it once, right after `createRuntime`. */
  readonly attach: (runtime: Pick<Runtime, 'add' | 'getState' | 'state$'>) => void;
  /** Writes the waiting changes now. Rejects if any of them isn't stored. */
  readonly flush: () => Promise<void>;
  /** Stops watching the runtime, and flushes. */
  readonly close: () => Promise<void>;
}
