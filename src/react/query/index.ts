export { skip, useQuery } from './use-query.js';
export { useSuspenseQuery } from './use-suspense-query.js';
