import { workloadsOf } from '../measure';
import { figure, row, table } from '../table';

const measure = workloadsOf<typeof import('../workloads/composites')>('composites');

export const sections = {
  composites() {
    const sizes = [10, 100, 1000];
    table(
      'An action through a composite, µs',
      'shape',
      ...sizes.map(figure),
      '10 to 100',
      '100 to 1,000',
    );
    for (const shape of ['wide', 'deep'] as const) {
      const times = measure(
        'composite',
        sizes.map((size) => ({ shape, size })),
      );
      const growth = times.slice(1).map((time, n) => `${figure(time / (times[n] ?? NaN))}×`);
      row(shape, ...times.map(figure), ...growth);
    }
  },
};
