import { expectFunction } from '../base/mistake.js';
import type { Emitter } from './hop.js';

/** `dispatch` or `next`. As in Redux, any further arguments go along with the action. */
export type Handler = (action: unknown, ...rest: unknown[]) => unknown;

/** One middleware, set up once. Its `next` can be pointed elsewhere as modules come and go. */
export interface Link {
  handle: Handler;
  next: Handler;
}

/** A store's middleware, which may change while the store runs. */
export class MiddlewareChain {
  #head: Handler = tooEarly;
  #end: Handler = tooEarly;
  /** The module whose middleware is running. */
  #running: Emitter | undefined;
  readonly #dispatch: Handler;
  readonly #extras: object;

  constructor(
    dispatch: (emitter: Emitter | undefined, action: unknown, rest: unknown[]) => unknown,
    extras: object,
  ) {
    // The very same `dispatch` for all: RTK Query finds its store by the identity of that function.
    const fromMiddleware: Handler = (action, ...rest) => {
      const emitter = this.#running;
      return this.#as(undefined, () => dispatch(emitter, action, rest));
    };
    this.#dispatch = fromMiddleware;
    this.#extras = extras;
  }

  enter(action: unknown, rest: readonly unknown[]): unknown {
    const head = this.#head;
    return rest.length ? head(action, ...rest) : head(action);
  }

  endIn(end: Handler): void {
    this.#head = this.#end = end;
  }

  /** Sets middleware up. As in Redux, it may not dispatch while that goes on. */
  createLinks(
    middleware: readonly ((api: never) => unknown)[],
    getState: () => unknown,
    owner?: Emitter,
  ): Link[] {
    if (!middleware.length) return [];
    const api = { dispatch: this.#dispatch, getState };
    // On the functions, so that the API has only Redux's own keys, and a copy of it keeps them.
    for (const each of Object.values(api)) Object.assign(each, this.#extras);
    const head = this.#head;
    this.#head = tooEarly;
    try {
      return middleware.map((setUp) => {
        const link: Link = { handle: tooEarly, next: tooEarly };
        // Its `api` was typed for the state of the runtime that it was given to.
        const withNext = setUp(api as never) as (next: Handler) => Handler;
        expectFunction(withNext, 'what middleware returns');
        const next: Handler = (...given) => link.next(...given);
        const handle = withNext(
          owner ? (...given) => this.#as(undefined, () => next(...given)) : next,
        );
        link.handle = owner ? (...given) => this.#as(owner, () => handle(...given)) : handle;
        return link;
      });
    } finally {
      this.#head = head;
    }
  }

  /** Joins the links in this order. */
  link(links: readonly Link[]): void {
    this.#head = links.reduceRight<Handler>((next, link) => {
      link.next = next;
      return link.handle;
    }, this.#end);
  }

  #as(emitter: Emitter | undefined, run: () => unknown): unknown {
    const outer = this.#running;
    this.#running = emitter;
    try {
      return run();
    } finally {
      this.#running = outer;
    }
  }
}

/**
 * What middleware gets for a dispatch after `dispose`. A thunk's caller goes on with `then`, or with
 * Redux Toolkit's methods. Any value or rejection could crash it, so its Promise never settles.
 */
export function resultOfDropped(action: unknown): unknown {
  if (typeof action !== 'function') return action;
  const never = new Promise(() => undefined);
  const same = (): unknown => never;
  return Object.assign(never, { unwrap: same, abort: same, unsubscribe: same });
}

function tooEarly(): never {
  throw new Error('Middleware may not dispatch while it is being set up.');
}
