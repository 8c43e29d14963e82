export { skip } from './use-entry.js';
export { useQueries } from './use-queries.js';
export { useQuery } from './use-query.js';
export { useSuspenseQuery } from './use-suspense-query.js';
