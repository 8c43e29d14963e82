import { execFileSync } from 'node:child_process';
import { buildSync } from 'esbuild';
import { median } from './time-it';
import type { WORKLOADS } from './worker';

type Workloads = typeof WORKLOADS;
type JobOf<Name extends keyof Workloads> = Parameters<Awaited<ReturnType<Workloads[Name]>>>[0];

export const ROUNDS = Number(process.env.ROUNDS ?? 7);
const WORKER = '.scratch/bench/worker.mjs';

/** Compiles the worker ahead of time. It imports the built library, as an app would. */
export function buildWorker(): void {
  buildSync({
    entryPoints: ['bench/worker.ts'],
    outdir: '.scratch/bench',
    outExtension: { '.js': '.mjs' },
    bundle: true,
    splitting: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    tsconfigRaw: {},
  });
}

/** The median figure of each job. The jobs take turns, so that a slow spell falls on all alike. */
export function measure<Name extends keyof Workloads>(
  workload: Name,
  jobs: readonly JobOf<Name>[],
): number[] {
  const env = { ...process.env, NODE_ENV: 'production' };
  const run = (job: unknown): number =>
    Number(
      execFileSync(process.execPath, ['--expose-gc', WORKER, workload, JSON.stringify(job)], {
        env,
        encoding: 'utf8',
      }),
    );
  const rounds = Array.from({ length: ROUNDS }, () => jobs.map(run));
  return jobs.map((_, index) => median(rounds.map((round) => round[index] ?? NaN)));
}
