// The round trip and its relatives, on an app of many modules.
import { workloadsOf } from '../measure';
import { atLeast, atMost, figure, row, table } from '../table';
import type { AppJob, Contender } from '../workloads/on-an-app';

const measure = workloadsOf<typeof import('../workloads/on-an-app')>('on-an-app');

const US = 'epic-runtime';
const PEERS: Contender[] = ['redux-observable', 'RTK listeners', 'redux-saga', 'effector'];
const ALL: Contender[] = [US, ...PEERS];

/** By the number of modules: how many times as fast as redux-observable, and as the fastest peer. */
const FLOORS = [
  [10, 5, 1.5],
  [100, 20, 2],
  [1000, 25, 4],
] as const;

function roundTrips(title: string, churn?: AppJob['churn']): void {
  table(`${title}, µs`, 'modules', ...ALL, 'vs redux-observable', 'vs fastest peer');
  // The peers don't churn. They only carry the same slices that the released modules left.
  const idleSlices = churn && !churn.dropState ? churn.modules : 0;
  for (const [modules, overReduxObservable, overFastest] of FLOORS) {
    const jobs = ALL.map((contender) => ({
      contender,
      modules,
      ...(contender === US ? { churn } : { idleSlices }),
    }));
    const [ours = NaN, ...peers] = measure('roundTrip', jobs);
    row(
      figure(modules),
      ...[ours, ...peers].map(figure),
      atLeast((peers[0] ?? NaN) / ours, overReduxObservable),
      atLeast(Math.min(...peers) / ours, overFastest),
    );
  }
}

function allContenders(
  workload: 'unhandledAction' | 'sliceSubscribers' | 'lifetime',
  sizes: number[],
): number[] {
  return sizes.map((modules) => {
    const [ours = NaN, ...peers] = measure(
      workload,
      ALL.map((contender) => ({ contender, modules })),
    );
    const ratio = Math.min(...peers) / ours;
    const aimed = workload === 'lifetime' && modules === 20;
    row(
      figure(modules),
      ...[ours, ...peers].map(figure),
      aimed ? atLeast(ratio, 0.5) : `${figure(ratio)}×`,
    );
    return ours;
  });
}

export const sections = {
  'round-trip': () => roundTrips('Round trip'),

  churn() {
    const churn = { modules: 30, uses: 100 };
    roundTrips('Round trip after 30 modules came and went, their state kept', {
      ...churn,
      dropState: false,
    });
    roundTrips('The same with their state dropped', { ...churn, dropState: true });
  },

  'long-churn': () =>
    roundTrips('Round trip soon after 6 long-lived modules came and went', {
      modules: 6,
      uses: 12_000,
      dropState: true,
    }),

  unchanged() {
    table(
      'Unchanged redux-observable code, µs for a round trip',
      'modules',
      US,
      'redux-observable',
      'ratio',
    );
    for (const modules of [1, 10, 100, 1000]) {
      const [ours = NaN, theirs = NaN] = measure('roundTrip', [
        { contender: US, modules, unchanged: true },
        { contender: 'redux-observable', modules },
      ]);
      row(figure(modules), figure(ours), figure(theirs), atLeast(theirs / ours, 1));
    }
  },

  unhandled() {
    table('An action that nobody handles, µs', 'modules', ...ALL, 'vs fastest peer');
    const [few = NaN, many = NaN] = allContenders('unhandledAction', [10, 1000]);
    console.log(`\nCost at 1,000 modules over that at 10: ${atMost(many / few, 2)}.`);
  },

  subscribers() {
    table('Round trip with a subscriber to each slice, µs', 'modules', ...ALL, 'vs fastest peer');
    allContenders('sliceSubscribers', [1000]);
  },

  lifetime() {
    table('Define, start, one round trip and dispose, µs', 'modules', ...ALL, 'vs fastest peer');
    const [, hundred = NaN, thousand = NaN] = allContenders('lifetime', [20, 100, 1000]);
    console.log(`\nTen times the modules cost ${figure(thousand / hundred)} times as much.`);
  },

  heap() {
    table('Heap growth from 10,000 to 1,000,000 round trips', 'modules', 'growth');
    const [bytes = NaN] = measure('heapGrowth', [{ contender: US, modules: 100 }]);
    row('100', atMost(bytes / 1e6, 1, ' MB'));
  },
};
