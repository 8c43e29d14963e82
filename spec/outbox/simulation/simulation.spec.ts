import { installGlobals } from '../../persist/simulation/browser';
import { seeded } from '../../properties/seed';
import { playSchedule } from './schedule';

it('no stored write is lost, sent under two ids, out of order or as the next user', async () => {
  const { seed, numRuns } = seeded(25);
  const restore = installGlobals();
  let due = 0;
  try {
    for (let next = seed; next < seed + numRuns; next++) {
      const played = await playSchedule(next).catch((cause: unknown) => {
        throw new Error(`The schedule with the seed ${next} has broken a rule.`, { cause });
      });
      due += played.due;
    }
  } finally {
    restore();
  }
  expect(due).toBeGreaterThan(numRuns);
}, 120_000);
