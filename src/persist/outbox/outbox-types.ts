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
  /** The `id` in the context of its work. */
  readonly id: string;
  /** How many tries have failed. */
  readonly tries: number;
  /** Why the last of them failed. */
  readonly error: AsyncFailure | null;
  /** Whether it would survive a reload. */
  readonly isStored: boolean;
};

/** The options of `defineOutbox`. */
export interface OutboxOptions<Request extends AnyRequest = AnyRequest> {
  /** The requests that go through it. They are loaded with it. */
  readonly requests: readonly Request[];
  /** A whole number, 1 by default. Raise it when a request's name or the shape of its input changes. */
  readonly version?: number;
  /** Turns an entry that an older version has stored into one of today's. */
  readonly migrate?: (
    entry: { readonly request: string; readonly input: unknown },
    fromVersion: number,
  ) => { readonly request: string; readonly input: unknown };
  /**
   * Whether to try again, given what the work threw and how many tries have failed. By default that
   * is so unless its `status`, `response.status` or `data.httpStatus` is a 4xx other than 401, 408,
   * 425 and 429. A 409 is also tried again for 30 s, if an earlier try may still be running.
   */
  readonly isTemporary?: (error: unknown, tries: number) => boolean;
  /** Milliseconds until the next try. By default 1 s, doubling up to 30 s, or a longer `Retry-After`. */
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
  /** Sent in place of `request` for an entry that a closed page has left. Its ending follows. */
  readonly resumed: Creator<[entry: Resumed<Request>['payload']], Resumed<Request>>;
  /** Ends the entry with this id in `aborted`, whichever tab it is from. */
  readonly discard: Creator<[id: string], Discard>;
  /** Ends the wait for the next try. */
  readonly retry: Creator<[], Retry>;
}
