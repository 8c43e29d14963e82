import { installGlobals } from '../../persist/simulation/browser';

type Play = (seed: number, log?: (line: string) => void) => Promise<{ written: number }>;

/** Plays the schedules that the command line asks for. A count of 1 prints that schedule's moves. */
export async function playMany(play: Play): Promise<void> {
  const [count = 1000, firstSeed = 0] = process.argv.slice(2).map(Number);
  installGlobals();
  const stopAfter = Number(process.env.STOP_AFTER ?? 20);
  const totals = { schedules: 0, written: 0, broken: 0 };
  for (let seed = firstSeed; seed < firstSeed + count && totals.broken < stopAfter; seed++) {
    totals.schedules++;
    try {
      const { written } = await play(seed, count === 1 ? console.log : undefined);
      totals.written += written;
    } catch (error) {
      totals.broken++;
      console.log(`seed ${seed}: ${(error as Error).message}`);
    }
    forgetTabs();
  }
  const heapMb = Math.round(process.memoryUsage().heapUsed / 1e6);
  console.log(JSON.stringify({ ...totals, heapMb }));
  process.exitCode = totals.broken ? 1 : 0;
}

/** A real tab's globals go with it. Here the list of owners would keep every tab that had a write. */
function forgetTabs(): void {
  (Reflect.get(globalThis, Symbol.for('epic-runtime.owners')) as Map<string, unknown>).clear();
}
