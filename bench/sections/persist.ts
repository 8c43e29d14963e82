import { workloadsOf } from '../measure';
import { atMost, figure, row, table } from '../table';

const measure = workloadsOf<typeof import('../workloads/persist')>('persist');
const US = 'epic-runtime';

export const sections = {
  save() {
    table('Saving a slice, µs', 'items', US, 'JSON.stringify', 'cost');
    for (const items of [100, 100_000]) {
      const [ours = NaN, theirs = NaN] = measure(
        'save',
        [false, true].map((peer) => ({ items, peer })),
      );
      row(figure(items), figure(ours), figure(theirs), atMost(ours / theirs, 2.5));
    }
  },
};
