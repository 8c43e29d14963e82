// A component that suspends runs no effect and keeps no state, so this file tracks the component's
// read.
import { version } from 'react';
import { namedError } from '../../base/mistake.js';
import { processWide } from '../../base/process-wide.js';
import type { QueryConnection } from '../../query/query-connection.js';
import { afterCommit } from '../commit-timing.js';
import { GRACE } from './entry-watcher.js';

/** A failed read's error, and how many renders have thrown it. */
interface Failed {
  readonly error: unknown;
  throws: number;
}

/** The reads for one entry, from when a render finds no data until a component has shown some. */
interface Suspension {
  tries: number;
  /**
   * The read in flight, or its failure. If undefined, the next render that finds no data starts a
   * read.
   */
  state: Promise<void> | Failed | undefined;
  endedAt: number;
}

/**
 * The same limit as for a watched entry, so that a read which causes a reset can't repeat for ever.
 */
const MOST_TRIES = 10;
const FORGET_AFTER = 5000;
const ERROR_STEP = 250;

const suspensionsIn = /* @__PURE__ */ processWide(
  'suspensions',
  new WeakMap<QueryConnection, Map<string, Suspension>>(),
);

/**
 * What to throw for an entry that has no data: a Promise during the read, or the error if the read
 * failed.
 */
export function suspend(connection: QueryConnection, key: string, loadModule: () => void): unknown {
  const all = suspensionsIn.get(connection) ?? new Map<string, Suspension>();
  suspensionsIn.set(connection, all);
  for (const [at, { state, endedAt }] of all) {
    if (!(state && 'then' in state) && Math.abs(Date.now() - endedAt) > FORGET_AFTER)
      all.delete(at);
  }
  const suspension = all.get(key) ?? { tries: 0, state: undefined, endedAt: 0 };
  all.set(key, suspension);

  async function read(): Promise<void> {
    const failure = await tryToRead(connection, key, loadModule);
    const isLast = ++suspension.tries >= MOST_TRIES;
    const error = failure?.error;
    suspension.endedAt = Date.now();
    suspension.state = failure && (isLast || !failure.wasReset) ? { error, throws: 0 } : undefined;
    // The component may have read other entries before this entry, and needs all of them in one
    // render. So the other entries are kept for longer.
    for (const [at, other] of all) {
      if (other.state) continue;
      other.endedAt = suspension.endedAt;
      connection.registered()?.scheduler?.keep(at, GRACE);
    }
  }

  if (suspension.tries >= MOST_TRIES) {
    const error = namedError('AbortError', 'Its data was gone each time before it could be shown.');
    suspension.state ??= { error, throws: 0 };
  }
  const state = (suspension.state ??= read());
  if ('then' in state) return state;
  // Before React shows an error, it renders the page once more, and that render has to meet the
  // same error. A later render is a new mount, which reads again, so the error is then forgotten.
  // If React was still at work, the error is kept for longer after the next read, so the reads come
  // to an end. In development, React 18 calls a component twice for each render in which it throws.
  if (++state.throws === (process.env.NODE_ENV !== 'production' && version < '19' ? 3 : 2)) {
    const forget = (): void => {
      suspension.state = undefined;
      suspension.tries %= MOST_TRIES;
    };
    setTimeout(forget, (suspension.tries - 1) * ERROR_STEP);
  }
  return state.error;
}

/** A component has shown the entry's data. */
export function endSuspension(connection: QueryConnection, key: string): void {
  if (!suspensionsIn.get(connection)?.delete(key)) return;
  // The grace ends after the commit, since StrictMode and other components have yet to watch the
  // entry.
  afterCommit(() => connection.registered()?.scheduler?.handOver(key, 0));
}

/**
 * Waits until the entry has data, from whatever source. Resolves with any failure, and never
 * rejects.
 */
async function tryToRead(
  connection: QueryConnection,
  key: string,
  loadModule: () => void,
): Promise<{ error: unknown; wasReset: boolean } | undefined> {
  // No store may change during a render, so wait until the render is over.
  await Promise.resolve();
  const { kernel, registered } = connection;
  let run: unknown;
  try {
    if (!kernel.disposed) loadModule();
    const loading = connection.load(key, { allowStale: true, grace: GRACE });
    run = registered()?.scheduler;
    await loading;
    return undefined;
  } catch (error) {
    // A reset starts a new run of the query's epic, so a different scheduler means that there was a
    // reset.
    const isAbort = (error as Partial<Error> | null)?.name === 'AbortError';
    return { error, wasReset: isAbort && !kernel.disposed && registered()?.scheduler !== run };
  }
}
