import {
  inSteps,
  PAGE_WRAPPER,
  type IdOf,
  type Job,
  type Kernel,
  type RequestSpec,
} from '../../inner.js';
import { keyOf } from '../input-key.js';
import type { QuerySpec } from '../query-spec.js';
import { baseOf } from '../slice/patches.js';
import { walkPages, type PageWalk } from './page-walk.js';
import type { ReadScheduler } from './read-scheduler.js';

/**
 * For a paged query, the request options that make one read fetch several pages and answer once.
 */
export function pagedWork(
  { name, idOf }: QuerySpec,
  reads: RequestSpec,
  scheduler: ReadScheduler,
  kernel: Kernel,
): Partial<RequestSpec> | undefined {
  return (
    idOf && {
      // Each page has its own retries and timeout, so the read as a whole has none.
      retry: undefined,
      timeout: Infinity,
      work(input, context) {
        const key = keyOf(input, name);
        const row = scheduler.rowOf(key);
        const { id, goal = 'refresh' } = scheduler.cycleOf(key).reads[0] ?? {};
        const walk = (by: IdOf): PageWalk => walkPages(name, by, row && baseOf(row), goal);
        return inSteps(
          reads,
          context,
          id as Job | undefined,
          kernel.feature(PAGE_WRAPPER)?.(name, idOf, walk) ?? walk(idOf),
        );
      },
    }
  );
}
