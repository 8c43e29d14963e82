// A component that suspends runs no effect and keeps no state, so its read is tracked here.
import type { QueryConnection } from '../../query/query-connection.js';
import type { ReadScheduler } from '../../query/run/read-scheduler.js';
import { GRACE } from './entry-watcher.js';

/** The reads for one entry since it last had data. */
interface Attempt {
  tries: number;
  /** What a render throws: a Promise while it reads, then any error. With none, it reads again. */
  thrown: { readonly value: unknown } | undefined;
  endedAt: number;
}

/** As for a watched entry, so that a read which causes a reset can't go round for ever. */
const MOST_TRIES = 10;
const FORGET_AFTER = 5000;
const ERROR_STEP = 250;

const attemptsIn = /* @__PURE__ */ new WeakMap<QueryConnection, Map<string, Attempt>>();

/** What to throw for an entry that has no data. */
export function suspend(connection: QueryConnection, key: string, loadModule: () => void): unknown {
  const attempts = attemptsIn.get(connection) ?? new Map<string, Attempt>();
  attemptsIn.set(connection, attempts);
  const now = Date.now();
  for (const [at, { endedAt }] of attempts) if (now - endedAt > FORGET_AFTER) attempts.delete(at);
  const attempt = attempts.get(key) ?? { tries: 0, thrown: undefined, endedAt: Infinity };
  attempts.set(key, attempt);

  // A reset ends the run of the query's epic, and starts another.
  const currentRun = (): ReadScheduler | undefined => connection.registered()?.scheduler;

  async function read(): Promise<void> {
    attempt.tries++;
    attempt.endedAt = Infinity;
    // Not during the render, in which no store may change.
    await Promise.resolve();
    let run: unknown;
    try {
      if (!connection.kernel.disposed) loadModule();
      const loading = connection.load(key);
      run = currentRun();
      await loading;
      currentRun()?.keep(key, GRACE);
      attempts.delete(key);
    } catch (error) {
      const wasReset =
        (error as Partial<Error> | null)?.name === 'AbortError' &&
        !connection.kernel.disposed &&
        currentRun() !== run;
      attempt.thrown = wasReset && attempt.tries < MOST_TRIES ? undefined : { value: error };
      attempt.endedAt = Date.now();
    }
  }

  const thrown = (attempt.thrown ??= { value: read() });
  if (attempt.endedAt < Infinity) {
    // React renders once more before it shows an error, and has to meet the same one. A later mount
    // reads again. If React took longer than this wait, the next is longer, so the reads end.
    const forget = (): void => {
      if (attempt.thrown === thrown) attempt.thrown = undefined;
    };
    setTimeout(forget, (attempt.tries - 1) * ERROR_STEP);
  }
  return thrown.value;
}
