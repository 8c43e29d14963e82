import { Fifo } from '../../kernel/fifo.js';
import type { Concurrency } from '../async-epic-types.js';

/** The parts of a job that its lane uses. */
export interface LaneJob {
  readonly key: unknown;
  start(): void;
}

interface Lane<Job> {
  readonly jobs: Set<Job>;
  /** The job that entered last, while it is in the lane. */
  newest: Job | undefined;
  /** The job that was last given to `run`, while it is in the lane. */
  lastRun: Job | undefined;
  /**
   * Only under a concurrency limit: the jobs that are running, and the jobs that wait for a turn.
   */
  readonly turns:
    { readonly running: Set<Job>; readonly waiting: Fifo<Job>; busy: boolean } | undefined;
}

/**
 * The jobs of one kind of request, in a lane for each key. A lane is deleted when its last job
 * leaves.
 */
export class JobLanes<Job extends LaneJob> {
  readonly lanes = new Map<unknown, Lane<Job>>();
  readonly #limit: number;

  constructor(concurrency: Concurrency) {
    this.#limit =
      typeof concurrency === 'number'
        ? concurrency
        : concurrency === 'concat' || concurrency === 'latest'
          ? 1
          : Infinity;
  }

  newest(key: unknown): Job | undefined {
    return this.lanes.get(key)?.newest;
  }

  lastRun(key: unknown): Job | undefined {
    return this.lanes.get(key)?.lastRun;
  }

  enter(job: Job): void {
    let lane = this.lanes.get(job.key);
    if (!lane) {
      const limited = this.#limit < Infinity;
      const turns = limited
        ? { running: new Set<Job>(), waiting: new Fifo<Job>(), busy: false }
        : undefined;
      this.lanes.set(job.key, (lane = { jobs: new Set(), newest: job, lastRun: undefined, turns }));
    }
    lane.jobs.add(job);
    lane.newest = job;
  }

  leave(job: Job): void {
    const lane = this.lanes.get(job.key);
    if (!lane?.jobs.delete(job)) return;
    lane.turns?.running.delete(job);
    if (lane.newest === job) lane.newest = undefined;
    if (lane.lastRun === job) lane.lastRun = undefined;
    // Requests without a key share one lane, which is kept for reuse. A lane with a limit is always
    // deleted, since aborted jobs may still be in its waiting list.
    if (!lane.jobs.size && (job.key !== undefined || lane.turns)) this.lanes.delete(job.key);
  }

  /** Starts a job now, or when it has its turn. */
  run(job: Job): void {
    const lane = this.lanes.get(job.key) as Lane<Job>;
    lane.lastRun = job;
    if (lane.turns) lane.turns.waiting.push(job);
    else job.start();
    this.advance(job.key);
  }

  /**
   * Gives free turns to waiting jobs. Jobs that end at once re-enter this method, so `busy` leaves
   * the work to the outer loop, and the stack doesn't grow.
   */
  advance(key: unknown): void {
    const lane = this.#limit < Infinity ? this.lanes.get(key) : undefined;
    const turns = lane?.turns;
    if (!turns || turns.busy) return;
    turns.busy = true;
    for (let job; turns.running.size < this.#limit && (job = turns.waiting.shift());) {
      if (!lane.jobs.has(job)) continue;
      turns.running.add(job);
      job.start();
    }
    turns.busy = false;
  }
}
