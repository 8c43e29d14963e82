const WARM_UP_MS = 400;
const SAMPLE_MS = 100;
const SAMPLES = 5;

export function median(values: readonly number[]): number {
  return [...values].sort((a, b) => a - b)[values.length >> 1] ?? NaN;
}

/**
 * The median microseconds for one operation. `batch` does `count` of them. Each batch is followed
 * by a turn of the event loop, so that work left in Promises is paid for.
 */
export async function timeIt(batch: (count: number) => unknown): Promise<number> {
  let count = 1;

  async function sample(duration: number): Promise<number> {
    const start = performance.now();
    let done = 0;
    for (let now = start; now - start < duration;) {
      await batch(count);
      await new Promise(setImmediate);
      done += count;
      const before = now;
      now = performance.now();
      if (now - before < 2) count *= 2;
    }
    return ((performance.now() - start) * 1000) / done;
  }

  await sample(WARM_UP_MS);
  const samples: number[] = [];
  while (samples.length < SAMPLES) samples.push(await sample(SAMPLE_MS));
  return median(samples);
}
