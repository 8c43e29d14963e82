'use client';

// Each name is listed, because Next.js's webpack build refuses `export *` in a 'use client' file.
export { skip, useQueries, useQuery, useSuspenseQuery } from './query/index.js';
export { useEffectListener } from './use-effect-listener.js';
export { useHydrate } from './use-hydrate.js';
export { useModule } from './use-module.js';
export { useRequest } from './use-request.js';
