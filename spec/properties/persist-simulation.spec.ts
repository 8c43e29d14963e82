import { installGlobals } from '../persist/simulation/browser';
import { playSchedule } from '../persist/simulation/schedule';
import { seeded } from './seed';

it('no flushed action is lost or doubled, and nothing from before a sign-out comes back', async () => {
  const { seed, numRuns } = seeded(150);
  const totals = { flushed: 0, signOuts: 0 };
  const restore = installGlobals();
  try {
    for (let next = seed; next < seed + numRuns; next++) {
      const { flushed, signOuts } = await playSchedule(next).catch((cause: unknown) => {
        throw new Error(`The schedule with the seed ${next} has broken a rule.`, { cause });
      });
      totals.flushed += flushed;
      totals.signOuts += signOuts;
    }
  } finally {
    restore();
  }
  expect(totals.flushed).toBeGreaterThan(numRuns);
  expect(totals.signOuts).toBeGreaterThan(numRuns / 2);
});
