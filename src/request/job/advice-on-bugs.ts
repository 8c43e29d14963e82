import { advise } from '../../kernel/advice.js';
import type { Kernel } from '../../kernel/kernel.js';

/** A `SyntaxError` is left out, since `response.json()` throws one at a server's error page. */
const BUGS = ['TypeError', 'ReferenceError', 'RangeError'];

/**
 * `fetch` fails with a `TypeError` too. These are its messages in the browsers, Node, Deno and Bun.
 */
const FAILED_FETCH =
  /^(fetch failed|failed to fetch|network ?(error|request)\b|load failed|terminated$|cancelled$|the (internet|network) connection|the request timed out|(a server|could not connect)\b|error (sending request|in (body|input) stream|loading dynamically)|importing a module|unable to connect)/i;

/**
 * Prints an error that looks like a bug in a request's work, since the `failure` action keeps no
 * stack.
 */
export function adviseOnBug(kernel: Kernel, name: string, error: unknown): void {
  // The error is recognised by its name, since `instanceof` fails for an error from another realm.
  const { name: kind = '', message = '', stack } = Object(error) as Partial<Error>;
  if (!BUGS.includes(kind) || FAILED_FETCH.test(message)) return;
  // The top of the stack is the same each time, also when an outer request passes the error on.
  const identity = message + String(stack).split('\n', 2).join();
  advise(kernel, `The request "${name}" failed with what looks like a bug.`, identity, error);
}
