'use client';

export { useEffectListener } from './use-effect-listener.js';
export { useHydrate } from './use-hydrate.js';
export { useModule } from './use-module.js';
export { useRequest } from './use-request.js';
export * from './query/index.js';
