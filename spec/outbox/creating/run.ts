// Plays many schedules: `npx tsx spec/outbox/creating/run.ts <count> [first seed]`.
// A count of 1 prints that schedule's moves.
import { installGlobals } from '../../persist/simulation/browser';
import { compileGuide } from './guide';
import { playSchedule } from './schedule';

async function main(count: number, firstSeed: number) {
  const guide = compileGuide();
  installGlobals();
  const totals = { schedules: count, applied: 0, failedUnsent: 0, broken: 0 };
  const seedsIn: Record<string, number[]> = {};
  for (let seed = firstSeed; seed < firstSeed + count; seed++) {
    try {
      const played = await playSchedule(guide, seed, count === 1 ? console.log : undefined);
      totals.applied += played.applied;
      totals.failedUnsent += played.failedUnsent;
      for (const corner of played.corners) (seedsIn[corner] ??= []).push(seed);
    } catch (error) {
      totals.broken++;
      console.log(`seed ${seed}: ${count === 1 ? String(error) : String(error).split('\n')[0]}`);
    }
  }
  for (const [corner, seeds] of Object.entries(seedsIn))
    console.log(`${corner}: ${seeds.length} schedules, such as ${seeds.slice(0, 8).join(', ')}`);
  console.log(JSON.stringify(totals));
  process.exitCode = totals.broken ? 1 : 0;
}

void main(Number(process.argv[2] ?? 1000), Number(process.argv[3] ?? 0));
