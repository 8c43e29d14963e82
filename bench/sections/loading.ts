import { workloadsOf } from '../measure';
import { atLeast, figure, row, table } from '../table';

const measure = workloadsOf<typeof import('../workloads/loading')>('loading');
const US = 'epic-runtime';

export const sections = {
  'many-stores'() {
    table('A dispatch among 40 live stores, µs', 'modules in each', US, 'Redux', 'ratio');
    for (const modules of [10, 100]) {
      const [ours = NaN, theirs = NaN] = measure(
        'manyStores',
        [false, true].map((peer) => ({ stores: 40, modules, peer })),
      );
      row(figure(modules), figure(ours), figure(theirs), atLeast(theirs / ours, 1));
    }
  },

  adding() {
    table('Adding modules one by one, ms', 'modules', US, 'Redux Toolkit', 'ratio');
    const [ours = NaN, theirs = NaN] = measure(
      'addOneByOne',
      [false, true].map((peer) => ({ modules: 1000, peer })),
    );
    row('1,000', figure(ours / 1000), figure(theirs / 1000), atLeast(theirs / ours, 8));
  },
};
