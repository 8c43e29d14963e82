import { addTo, removeFrom } from './set-table.js';

/** What happens to a request that comes while another with its key is in flight. */
export type Concurrency = 'switch' | 'merge' | 'concat' | 'exhaust';

/** One request's work. Whether it finishes or is aborted, it leaves its lane. */
export interface Job {
  key: unknown;
  /** Does nothing the second time. */
  start(): void;
  abort(why: string): void;
}

/** The jobs of one `asyncEpic`, in a lane for each key. A key is freed with its last job. */
export class JobLanes {
  readonly lanes = new Map<unknown, Set<Job>>();
  readonly #due = new Set<unknown>();

  constructor(private readonly concurrency: Concurrency) {}

  enter(job: Job): void {
    const [earlier] = this.lanes.get(job.key) ?? [];
    addTo(this.lanes, job.key, job);
    if (earlier && this.concurrency === 'exhaust') {
      job.abort('was skipped: another is in flight');
    } else if (!earlier || this.concurrency !== 'concat') {
      if (this.concurrency === 'switch') earlier?.abort('was superseded by a newer one');
      job.start();
    }
  }

  leave(job: Job): void {
    removeFrom(this.lanes, job.key, job);
  }

  /** Starts the next job in a lane. A loop, so that many that finish at once don't grow the stack. */
  advance(key: unknown): void {
    if (this.concurrency !== 'concat' || this.#due.has(key)) return;
    this.#due.add(key);
    for (const job of this.lanes.get(key) ?? []) {
      job.start();
      if (this.lanes.get(key)?.has(job)) break;
    }
    this.#due.delete(key);
  }

  abortAll(why: string): void {
    // Newest first, so that no waiting job is started by the end of the one before it.
    const jobs = [...this.lanes.values()].flatMap((lane) => [...lane].reverse());
    for (const job of jobs) job.abort(why);
  }
}
