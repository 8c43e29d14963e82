import { key } from '../kernel/key.js';

/** Where a runtime keeps its store's `put`, for features below the store. Composites have none. */
export const PUT_SLICES = key<(slices: Readonly<Record<string, unknown>>) => void>('put');
