import { workloadsOf } from '../measure';
import { figure, row, table } from '../table';

const measure = workloadsOf<typeof import('../workloads/outbox')>('outbox');

export const sections = {
  outbox() {
    table(
      'The outbox, µs for each entry',
      'step',
      'entries',
      'epic-runtime',
      'a JSON array by hand',
      'cost',
    );
    for (const phase of ['queue', 'drain'] as const) {
      for (const entries of [100, 1000]) {
        const [ours = NaN, theirs = NaN] = measure(
          'queue',
          [false, true].map((peer) => ({ entries, phase, peer })),
        );
        row(phase, figure(entries), figure(ours), figure(theirs), `${figure(ours / theirs)}×`);
      }
    }
  },
};
