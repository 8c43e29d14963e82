import { useContext } from 'react';
import { ReactReduxContext } from 'react-redux';
import type { Runtime } from '../index.js';
import type { Notifier } from './watch-slice.js';

/** What the hooks use of react-redux's context, which is the same in its versions 8 and 9. */
export interface Provided {
  readonly store: Runtime;
  readonly subscription: Notifier;
  /**
   * The state that the server rendered. `useHydrate` wraps this function to add a page's slices.
   */
  getServerState?: (() => unknown) | undefined;
}

/**
 * The context of the nearest `Provider`. Throws unless the store has `member`, with a message that
 * starts with `needs`.
 */
export function useProvided(member: keyof Runtime, needs: string): Provided {
  // react-redux types the store as a plain Redux store. The next line checks what the store really
  // is.
  const context = useContext(ReactReduxContext) as Provided | null;
  if (context?.store[member]) return context;
  throw new TypeError(
    `${needs} in the nearest <Provider store={…}>${context ? '' : ', but there is none'}.`,
  );
}
