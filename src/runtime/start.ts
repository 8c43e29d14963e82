import { key } from '../kernel/key.js';

/** How a runtime began: its number from `nextInSequence`, and the keys of its `preloadedState`. */
export const START = key<{ readonly at: number; readonly preloaded: readonly string[] }>('start');
