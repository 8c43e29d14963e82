import { workloadsOf } from '../measure';
import { atLeast, figure, row, table } from '../table';

const measure = workloadsOf<typeof import('../workloads/requests')>('requests');

export const sections = {
  request() {
    const ways = ['defineRequest', 'asyncEpic', 'createAsyncThunk'] as const;
    table('An awaited request, µs', 'work', ...ways, 'defineRequest ratio', 'asyncEpic ratio');
    for (const readsSignal of [false, true]) {
      const times = measure(
        'awaitedRequest',
        ways.map((by) => ({ by, readsSignal })),
      );
      const ratios = times.slice(0, 2).map((time) => (times[2] ?? NaN) / time);
      row(
        `${readsSignal ? 'reads' : 'ignores'} its signal`,
        ...times.map(figure),
        ...ratios.map((ratio) => (readsSignal ? `${figure(ratio)}×` : atLeast(ratio, 3))),
      );
    }
  },

  'in-flight'() {
    table('For each of many requests in flight', 'requests', 'µs', 'bytes held', 'bytes left');
    for (const requests of [10_000, 100_000]) {
      const jobs = (['time', 'held', 'left'] as const).map((each) => ({ requests, figure: each }));
      row(figure(requests), ...measure('requestsInFlight', jobs).map(figure));
    }
  },
};
