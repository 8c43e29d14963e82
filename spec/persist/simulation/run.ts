// Plays many schedules: `npx tsx spec/persist/simulation/run.ts <count> [first seed]`.
// A count of 1 prints that schedule's moves.
import { installGlobals } from './browser';
import { playSchedule } from './schedule';

async function main(count: number, firstSeed: number) {
  const totals = { schedules: 0, flushed: 0, signOuts: 0, broken: 0 };
  const stopAfter = Number(process.env.STOP_AFTER ?? 20);
  const restore = installGlobals();
  for (let seed = firstSeed; seed < firstSeed + count && totals.broken < stopAfter; seed++) {
    if (++totals.schedules % 1000 === 0) console.log(JSON.stringify(totals));
    try {
      const { flushed, signOuts } = await playSchedule(seed, count === 1 ? console.log : undefined);
      totals.flushed += flushed;
      totals.signOuts += signOuts;
    } catch (error) {
      totals.broken++;
      console.log(`seed ${seed}:`, count === 1 ? error : (error as Error).message);
    }
  }
  restore();
  console.log(JSON.stringify(totals));
  process.exitCode = totals.broken ? 1 : 0;
}

void main(Number(process.argv[2] ?? 1000), Number(process.argv[3] ?? 0));
