import { asyncScheduler, Observable, type Subscription } from 'rxjs';
import { mistake } from '../mistake.js';
import { feed } from './feed.js';

const MAX_FAILURES = 3;
const HEALTHY_AFTER_MS = 10_000;

/** The runtime's side of one supervised epic. */
export interface Supervision {
  readonly name: string;
  /** Ends the supervision, and with it the epic. */
  readonly lifetime: Subscription;
  /** Whether the epic has had an action from outside, or its state, since it last started. */
  fed: boolean;
  call(): unknown;
  /** Queues an output. Returns an error if the epic has to be cut off to make it stop. */
  emit(output: unknown): Error | undefined;
  report(error: unknown, stopped?: boolean): void;
  /** Runs `change` with no delivery in the middle of it. */
  atomically(change: () => void): void;
}

/**
 * Runs an epic, and subscribes it again whenever it fails. It stays stopped after three failures
 * in a row that nothing from outside explains: no action received, and under 10 s between them.
 */
export function superviseEpic(epic: Supervision): void {
  let failures = 0;
  let startedAt = 0;
  let running: Subscription | undefined;

  function stop(): void {
    try {
      running?.unsubscribe();
    } catch (error) {
      epic.report(error);
    }
  }

  function restart(error: unknown): void {
    const healthy = epic.fed || asyncScheduler.now() - startedAt >= HEALTHY_AFTER_MS;
    failures = healthy ? 1 : failures + 1;
    const stopped = failures >= MAX_FAILURES;
    // Atomic, so that an action which `onError` dispatches finds the epic subscribed again.
    epic.atomically(() => {
      stop();
      epic.report(error, stopped);
      if (!stopped) start();
    });
  }

  function start(): void {
    if (epic.lifetime.closed) return;
    epic.fed = false;
    startedAt = asyncScheduler.now();
    new Observable((subscriber) => {
      // Held from here, since an epic can emit for ever without returning from `subscribe`.
      running = subscriber;
      const returned = epic.call();
      // Promises and arrays too, as in redux-observable.
      if (!feed(returned, subscriber)) epic.report(noStream(epic.name, returned), true);
    }).subscribe({
      next(output) {
        const endless = epic.emit(output);
        if (endless) restart(endless);
      },
      error: restart,
    });
  }

  epic.lifetime.add(stop);
  start();
}

function noStream(name: string, returned: unknown): Error {
  return mistake(
    `the epic "${name}" to return an Observable`,
    returned,
    process.env.NODE_ENV !== 'production' &&
      'Look for a missing `return` before `action$.pipe(…)`.',
  );
}
