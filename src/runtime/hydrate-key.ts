import type { Action } from 'redux';
import { key } from '../kernel/key.js';

/**
 * A reducer carries this function if a server's slice must not replace its own. It returns the
 * actions that bring that slice's content in. `age` is how many milliseconds the slice has waited
 * for its module to load.
 */
export const HYDRATE = key<(slice: unknown, age: number) => readonly Action[]>('hydrate');
