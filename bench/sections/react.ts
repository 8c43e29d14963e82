import { workloadsOf } from '../measure';
import { atLeast, figure, row, table } from '../table';

const measure = workloadsOf<typeof import('../workloads/react')>('react');
const US = 'epic-runtime';

export const sections = {
  react() {
    const contenders = [
      US,
      'epic-runtime with a selector',
      'RTK',
      'zustand',
      'jotai',
      'bare hook',
    ] as const;
    const page = { slices: 100, components: 1000 };
    table('An update of one slice in React, µs', 'page', ...contenders, 'vs RTK', 'vs jotai');
    for (const [shape, fanOut] of [
      ['a tree', 10],
      ['one list', 1000],
    ] as const) {
      const times = measure(
        'reactUpdate',
        contenders.map((contender) => ({ contender, ...page, fanOut })),
      );
      const [time = NaN, , toolkit = NaN, , jotai = NaN] = times;
      row(shape, ...times.map(figure), atLeast(toolkit / time, 2), atLeast(jotai / time, 0.8));
    }

    table("The store's share of that update, µs", 'components', ...contenders);
    for (const components of [1000, 10_000]) {
      const jobs = contenders.map((contender) => ({ contender, ...page, components }));
      row(figure(components), ...measure('reactNotify', jobs).map(figure));
    }
  },
};
