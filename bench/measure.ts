import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { median } from './time-it';

export const ROUNDS = Number(process.env.ROUNDS ?? 7);
const BUILT = '.scratch/bench';

/** A workload takes a job, which is JSON data, and gives one figure. */
type JobOf<Workload> = Workload extends (job: infer Job) => number | Promise<number> ? Job : never;

/** The median figure of each job. The jobs take turns, so that a slow spell falls on all alike. */
type Measure<Exports> = <Name extends keyof Exports & string>(
  workload: Name,
  jobs: readonly JobOf<Exports[Name]>[],
) => number[];

/** Compiles the workloads ahead of time. They import the built library, as an app would. */
export function buildWorkloads(): void {
  buildSync({
    entryPoints: ['bench/workloads/*.ts'],
    outdir: BUILT,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    splitting: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    tsconfigRaw: {},
  });
}

/** Returns a function that measures the workloads that `workloads/<file>.ts` exports. */
export function workloadsOf<Exports>(file: string): Measure<Exports> {
  const url = pathToFileURL(`${BUILT}/${file}.mjs`).href;
  const env = { ...process.env, NODE_ENV: 'production' };
  return (workload, jobs) => {
    const run = (job: unknown): number => {
      const args = ['--expose-gc', 'bench/worker.mjs', url, workload, JSON.stringify(job)];
      return Number(execFileSync(process.execPath, args, { env, encoding: 'utf8' }));
    };
    const rounds = Array.from({ length: ROUNDS }, () => jobs.map(run));
    return jobs.map((_, index) => median(rounds.map((round) => round[index] ?? NaN)));
  };
}
