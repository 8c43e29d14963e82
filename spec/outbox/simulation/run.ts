// Plays many schedules: `npx tsx spec/outbox/simulation/run.ts <count> [first seed]`.
// A count of 1 prints that schedule's moves.
import { installGlobals } from '../../persist/simulation/browser';
import { playSchedule } from './schedule';

async function main(count: number, firstSeed: number) {
  installGlobals();
  const stopAfter = Number(process.env.STOP_AFTER ?? 20);
  const totals = { schedules: 0, written: 0, broken: 0 };
  for (let seed = firstSeed; seed < firstSeed + count && totals.broken < stopAfter; seed++) {
    totals.schedules++;
    try {
      const { written } = await playSchedule(seed, count === 1 ? console.log : undefined);
      totals.written += written;
    } catch (error) {
      totals.broken++;
      console.log(`seed ${seed}: ${(error as Error).message}`);
    }
  }
  console.log(JSON.stringify(totals));
  process.exitCode = totals.broken ? 1 : 0;
}

void main(Number(process.argv[2] ?? 1000), Number(process.argv[3] ?? 0));
