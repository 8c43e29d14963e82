import { workloadsOf } from '../measure';
import { atLeast, figure, row, table } from '../table';

const measure = workloadsOf<typeof import('../workloads/live-queries')>('live-queries');
const libraries = ['epic-runtime', 'TanStack Query'] as const;

export const sections = {
  'live-queries'() {
    table('An event that changes one row, µs', 'entries', 'rows in each', ...libraries, 'ratio');
    for (const { entries, rows, floor } of [
      { entries: 1, rows: 10_000, floor: 1 },
      { entries: 1000, rows: 10, floor: 0.5 },
    ]) {
      const jobs = libraries.map((library) => ({ library, entries, rows }));
      const [ours = NaN, tanStack = NaN] = measure('oneEvent', jobs);
      row(...[entries, rows, ours, tanStack].map(figure), atLeast(tanStack / ours, floor));
    }
  },

  'paged-queries'() {
    table('One more page of 50 rows, µs', '', 'after 1,000 rows', 'after 10,000', 'growth');
    const jobs = libraries.flatMap((library) => [1000, 10_000].map((rows) => ({ library, rows })));
    const times = measure('onePage', jobs);
    for (const library of libraries) {
      const [short = NaN, long = NaN] = times.splice(0, 2);
      row(library, figure(short), figure(long), `${figure(long / short)}×`);
    }
  },
};
