import { workloadsOf } from '../measure';
import { atLeast, figure, row, table } from '../table';
import type { Library } from '../workloads/queries';

const measure = workloadsOf<typeof import('../workloads/queries')>('queries');

export const sections = {
  queries() {
    const columns = ['epic-runtime', 'TanStack Query', 'RTK Query'] as const;
    table('Watched entries of a query', '', 'entries', ...columns, 'to TanStack', 'to RTK');
    for (const entries of [1000, 10_000]) {
      // RTK Query takes minutes to load the larger number.
      const libraries: readonly Library[] = entries > 1000 ? columns.slice(0, 2) : columns;
      const jobs = libraries.map((library) => ({ library, entries }));
      const update = (by: 'put' | 'refetch'): number[] =>
        measure(
          'updateOne',
          jobs.map((job) => ({ ...job, by })),
        );
      const results = {
        'load all, ms': measure('loadAll', jobs),
        'put one, µs': update('put'),
        'refetch one, µs': update('refetch'),
      };
      for (const [name, [ours = NaN, tanStack = NaN, rtk]] of Object.entries(results)) {
        row(
          name,
          figure(entries),
          figure(ours),
          figure(tanStack),
          rtk ? figure(rtk) : 'not run',
          atLeast(tanStack / ours, 0.5),
          rtk ? atLeast(rtk / ours, 5) : '',
        );
      }
    }
  },

  'cold-queries'() {
    const libraries = ['epic-runtime', 'TanStack Query'] as const;
    table('1,000 watched entries in a fresh process, ms', '', ...libraries, 'to TanStack');
    for (const of of ['load', 'refetch'] as const) {
      const jobs = libraries.map((library) => ({ library, entries: 1000, of }));
      const [ours = NaN, tanStack = NaN] = measure('firstTime', jobs);
      row(`first ${of}`, figure(ours), figure(tanStack), atLeast(tanStack / ours, 0.7));
    }
  },

  'query-memory'() {
    const libraries = ['epic-runtime', 'TanStack Query'] as const;
    table('Heap left after 100,000 inputs have come and gone, kB', ...libraries);
    const jobs = libraries.map((library) => ({ library, entries: 100_000 }));
    row(...measure('leftOver', jobs).map((left) => figure(left)));
  },
};
