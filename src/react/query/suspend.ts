// A component that suspends runs no effect and keeps no state, so its read is tracked here.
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
  /** The read in flight, or its failure. With neither, the next render that finds no data reads. */
  state: Promise<void> | Failed | undefined;
  endedAt: number;
}

/** As for a watched entry, so that a read which causes a reset can't go round for ever. */
const MOST_TRIES = 10;
const FORGET_AFTER = 5000;
const ERROR_STEP = 250;

const suspensionsIn = /* @__PURE__ */ processWide(
  'suspensions',
  new WeakMap<QueryConnection, Map<string, Suspension>>(),
);

/** What to throw for an entry that has no data: a Promise while it is read, and then any error. */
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
    // The component may have read other entries before this one, and needs them all at once.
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
  // React renders a page once more before it shows an error, in one go, and has to meet the same
  // error. After that, a render is a new mount, which reads again. If React still had work to do,
  // the next wait is longer, so the reads end.
  // In development React 18 calls a component twice for each render in which it throws.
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
  // Not at once, since StrictMode and the commit's other components have yet to watch it.
  afterCommit(() => connection.registered()?.scheduler?.handOver(key, 0));
}

/** Waits until the entry has data, from whatever source. It gives a failure, and never rejects. */
async function tryToRead(
  connection: QueryConnection,
  key: string,
  loadModule: () => void,
): Promise<{ error: unknown; wasReset: boolean } | undefined> {
  // Not during the render, in which no store may change.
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
    // A reset ends the run of the query's epic, and starts another.
    const isAbort = (error as Partial<Error> | null)?.name === 'AbortError';
    return { error, wasReset: isAbort && !kernel.disposed && registered()?.scheduler !== run };
  }
}
