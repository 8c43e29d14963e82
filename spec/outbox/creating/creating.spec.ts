import { installGlobals } from '../../persist/simulation/browser';
import { seeded } from '../../properties/seed';
import { compileGuide } from './guide';
import { playSchedule } from './schedule';

it("the guide's app sends no temporary id, and shows each item once, across tabs and reloads", async () => {
  const { seed, numRuns } = seeded(12);
  const guide = compileGuide();
  const restore = installGlobals();
  const totals = { applied: 0, failedUnsent: 0 };
  try {
    for (let next = seed; next < seed + numRuns; next++) {
      const played = await playSchedule(guide, next).catch((cause: unknown) => {
        throw new Error(`The schedule with the seed ${next} has broken a rule.`, { cause });
      });
      totals.applied += played.applied;
      totals.failedUnsent += played.failedUnsent;
    }
  } finally {
    restore();
  }
  expect(totals.applied).toBeGreaterThan(numRuns);
  expect(totals.failedUnsent).toBeGreaterThan(0);
}, 120_000);
