import { installGlobals } from '../../persist/simulation/browser';
import { seeded } from '../../properties/seed';
import { playSchedule } from './schedule';

it("a stored query keeps the newest answers for their time, gives way, and drops the last user's", async () => {
  const { seed, numRuns } = seeded(20);
  const restore = installGlobals();
  let written = 0;
  try {
    for (let next = seed; next < seed + numRuns; next++) {
      const played = await playSchedule(next).catch((cause: unknown) => {
        throw new Error(`The schedule with the seed ${next} has broken a rule.`, { cause });
      });
      written += played.written;
    }
  } finally {
    restore();
  }
  expect(written).toBeGreaterThan(numRuns);
}, 120_000);
