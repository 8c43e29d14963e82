import { workloadsOf } from '../measure';
import { figure, row, table } from '../table';

const measure = workloadsOf<typeof import('../workloads/burst')>('burst');
const US = 'epic-runtime';

export const sections = {
  burst() {
    table('A burst of outputs from one epic, ms', 'outputs', US, 'redux-observable', 'ratio');
    const [small = NaN, large = NaN] = [10_000, 100_000].map((outputs) => {
      // redux-observable takes minutes over the larger burst.
      const sides = outputs > 10_000 ? [false] : [false, true];
      const [ours = NaN, theirs] = measure(
        'burst',
        sides.map((peer) => ({ outputs, peer })),
      );
      row(
        figure(outputs),
        figure(ours / 1000),
        ...(theirs ? [figure(theirs / 1000), `${figure(theirs / ours)}×`] : ['not run', '']),
      );
      return ours;
    });
    console.log(`\nTen times the outputs cost ${figure(large / small)} times as much.`);
  },
};
