import type { AsyncFailure, DefinedModule, MergedTrait, Module, TraitOf } from '../../index.js';

/** Anything that `defineRequest` returns. */
export interface AnyRequest extends Module {
  readonly request: (input: never) => { readonly type: string; readonly payload: unknown };
  readonly clear: unknown;
}

type InputOf<Creator> = Creator extends (input: never) => { readonly payload: infer Input }
  ? Input
  : never;

/** The name and the input of one of these requests. Checking `request` narrows `input`. */
type Named<Request extends AnyRequest> = Request extends unknown
  ? { readonly request: Request['name']; readonly input: InputOf<Request['request']> }
  : never;

/** A write that hasn't ended yet, from this tab or another. */
export type OutboxEntry<Request extends AnyRequest = AnyRequest> = Named<Request> & {
  /**
   * Identifies the write in every try and tab. The request's `work` gets it as the `id` in its
   * context.
   */
  readonly id: string;
  /** How many tries have failed. */
  readonly tries: number;
  /** Why the last try failed, or `null` if no try has failed. */
  readonly error: AsyncFailure | null;
  /** Whether the entry is in the storage, and so would survive a reload. */
  readonly isStored: boolean;
};

/** The options of `defineOutbox`. */
export interface OutboxOptions<Request extends AnyRequest = AnyRequest> {
  /** The requests that go through the outbox. Loading the outbox loads them too. */
  readonly requests: readonly Request[];
  /**
   * The version of the stored entries: a whole number, 1 by default. Raise it when a request's name
   * or the shape of its input changes.
   */
  readonly version?: number;
  /**
   * Turns an entry that was stored under an older `version` into an entry of the current version.
   */
  readonly migrate?: (
    entry: { readonly request: string; readonly input: unknown },
    fromVersion: number,
  ) => { readonly request: string; readonly input: unknown };
  /**
   * Whether to try again, given what the work threw and how many tries have failed. By default a
   * write is tried again unless the error's `status`, `response.status` or `data.httpStatus` is a
   * 4xx other than 401, 408, 425 and 429. A 409 is also tried again for 30 s, if an earlier try may
   * still be running.
   */
  readonly isTemporary?: (error: unknown, tries: number) => boolean;
  /**
   * Returns the milliseconds until the next try, given how many tries have failed and the last
   * error. The default is 1 s, doubling up to 30 s, or the answer's `Retry-After` if that is
   * longer, up to 5 minutes.
   */
  readonly retryDelay?: (tries: number, error: unknown) => number;
}

type Resumed<Request extends AnyRequest> = {
  type: 'outbox/resumed';
  payload: Named<Request> & { readonly id: string };
};
type Discard = { type: 'outbox/discard'; payload: string };
type Retry = { type: 'outbox/retry' };

/** A typesafe-actions creator. */
type Creator<Given extends unknown[], Created extends { type: string }> = ((
  ...given: Given
) => Created) & { getType?: () => Created['type'] };

/** What `defineOutbox` returns: a module whose slice `outbox` lists the queue, and its creators. */
export interface DefinedOutbox<Request extends AnyRequest> extends DefinedModule<
  'outbox',
  readonly OutboxEntry<Request>[],
  MergedTrait<Request, 'dependencies'>,
  TraitOf<Request, 'slices'>,
  Resumed<Request> | Discard | Retry,
  MergedTrait<Request, 'dispatch'>
> {
  /**
   * Dispatched in place of the request's `request` action when this tab takes over an entry that a
   * closed page has left. The request's usual ending follows.
   */
  readonly resumed: Creator<[entry: Resumed<Request>['payload']], Resumed<Request>>;
  /**
   * Removes the entry with this id, whichever tab made it. The entry's request ends in `aborted`.
   */
  readonly discard: Creator<[id: string], Discard>;
  /** Ends the wait of the first entry in the queue, so that its next try begins now. */
  readonly retry: Creator<[], Retry>;
}
