import { workloadsOf } from '../measure';
import { atMost, figure, row, table } from '../table';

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

  'outbox-burst'() {
    table('A burst of writes, ms of processor time', 'step', 'app', '1,000', '10,000', 'growth');
    for (const [step, app] of [
      ['queue', 'stored'],
      ['queue', 'in memory'],
      ['queue', 'before attach'],
      ['queue', 'with a query'],
      ['cancel', 'stored'],
      ['cancel', 'with a query'],
      ['resume', 'stored'],
    ] as const) {
      const [few = NaN, many = NaN] = measure(
        'burst',
        [1000, 10_000].map((writes) => ({ writes, step, app })),
      );
      row(step, app, figure(few), figure(many), atMost(many / few, 15));
    }
  },
};
