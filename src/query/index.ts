export { defineQuery } from './define-query.js';
export { loadQuery } from './load-query.js';
export type { DefinedQuery, DefineQuery, QueryEntry, QuerySlice } from './query-types.js';
export { watchQuery } from './watch-query.js';
export { watchedInputs } from './watched-inputs.js';
