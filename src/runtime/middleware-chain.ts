import { expectFunction } from '../mistake.js';
import type { AnyMiddleware } from '../module/module-types.js';

export type Handler = (action: unknown) => unknown;

/** One middleware, set up once. Its `next` can be pointed elsewhere as modules come and go. */
export interface Link {
  handle: Handler;
  next: Handler;
}

/** Sets middleware up. As in Redux, it may not dispatch while that goes on. */
export function createLinks(
  node: { readonly dispatch: Handler; enter: Handler },
  middleware: readonly AnyMiddleware[],
  getState: () => unknown,
): Link[] {
  // The very same `dispatch` for all: RTK Query finds its store by the identity of that function.
  const api = { getState, dispatch: node.dispatch };
  const { enter } = node;
  node.enter = tooEarly;
  try {
    return middleware.map((setUp) => {
      const link: Link = { handle: tooEarly, next: tooEarly };
      // Its `api` was typed for the state of the runtime that it was given to.
      const withNext = setUp(api as never);
      if (process.env.NODE_ENV !== 'production')
        expectFunction(withNext, 'what middleware returns');
      link.handle = withNext((action) => link.next(action));
      return link;
    });
  } finally {
    node.enter = enter;
  }
}

function tooEarly(): never {
  throw new Error('Middleware may not dispatch while it is being set up.');
}

/** Joins the links in order, ending in `last`, and returns the way in. */
export function chainLinks(links: readonly Link[], last: Handler): Handler {
  return links.reduceRight<Handler>((next, link) => {
    link.next = next;
    return link.handle;
  }, last);
}
