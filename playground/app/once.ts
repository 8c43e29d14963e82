import type { MouseEventHandler } from 'react';

/** Ignores the second click of a double click, which would hit what has taken a button's place. */
export function once(handle: () => unknown): MouseEventHandler {
  return ({ detail }) => {
    if (detail <= 1) handle();
  };
}
