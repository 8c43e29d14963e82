import { installGlobals } from '../../persist/simulation/browser';
import { seeded } from '../../properties/seed';
import { playSchedule } from './schedule';
import { playWaiting } from './waiting/schedule';

/** Plays some schedules, and expects that they have, on average, more than one write each to judge. */
async function play(runs: number, schedule: (seed: number) => Promise<number>) {
  const { seed, numRuns } = seeded(runs);
  const restore = installGlobals();
  let judged = 0;
  try {
    for (let next = seed; next < seed + numRuns; next++) {
      judged += await schedule(next).catch((cause: unknown) => {
        throw new Error(`The schedule with the seed ${next} has broken a rule.`, { cause });
      });
    }
  } finally {
    restore();
  }
  expect(judged).toBeGreaterThan(numRuns);
}

it('no stored write is lost, sent under two ids, out of order or as the next user', async () => {
  await play(25, async (seed) => (await playSchedule(seed)).due);
}, 120_000);

it('a waiting write freezes no list, and none is dropped or blocked in silence', async () => {
  await play(10, async (seed) => (await playWaiting(seed)).written);
}, 120_000);
