/** Properties are seeded, so that a failure repeats. `SEED` and `RUNS` search further. */
export const seeded = (numRuns: number) => ({
  seed: Number(process.env.SEED ?? 20_261_220),
  numRuns: Number(process.env.RUNS ?? numRuns),
});
