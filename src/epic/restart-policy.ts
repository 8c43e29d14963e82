import { backOff } from '../base/back-off.js';

/** What monitoring a run has shown. An epic's first run isn't monitored. */
export interface Findings {
  /** Whether an action or a state from outside gave it something to do. */
  readonly triggered: boolean;
  /** Whether it kept emitting, as a feed does. */
  readonly worked: boolean;
  readonly lasted: number;
}

/** What is known of one failed run of an epic. */
export interface Failure extends Partial<Findings> {
  /** Whether it failed before its `subscribe` had returned. */
  readonly atStart: boolean;
  /** Whether it failed on the first state that a subscription to `state$` got. */
  readonly onFirstState: boolean;
  /** Whether it had read `state$.value`. */
  readonly readState: boolean;
}

/** What is remembered of an epic's failures in a row. */
export interface Streak {
  /** Those that came by themselves while it ran, and those that came as it started. */
  readonly failures: number;
  readonly atStart: number;
  /** The waits that were ended early for something that then meant nothing to the epic. */
  falseWakes: number;
}

/**
 * When to subscribe again. With `skip-state` it is now, but the subscription to `state$` that failed
 * starts with the next state. A number is a wait in milliseconds.
 */
export type Restart = 'now' | 'skip-state' | 'next-state' | 'never' | number;

const HEALTHY_AFTER_MS = 10_000;

/** Decides when a failed epic runs again. `chance`, from 0 to 1, takes up to a quarter off a wait. */
export function restartPolicy(
  last: Streak | undefined,
  { atStart, onFirstState, readState, triggered, worked, lasted = 0 }: Failure,
  chance: number,
): [Restart, Streak] {
  const earlier = worked || lasted >= HEALTHY_AFTER_MS ? undefined : last;
  const streak = {
    failures: (earlier?.failures ?? 0) + (triggered || worked || atStart ? 0 : 1),
    atStart: atStart ? (last?.atStart ?? 0) + 1 : 0,
    falseWakes: triggered ? 0 : (earlier?.falseWakes ?? 0),
  };
  const mustWait = !triggered && streak.failures >= 3;

  if (readState && streak.atStart >= 2) return ['next-state', streak];
  if (onFirstState && last && (atStart || !mustWait)) return ['skip-state', streak];
  if (streak.atStart >= 3) return ['never', streak];
  if (!mustWait) return ['now', streak];

  const wait = backOff(streak.failures - 3);
  return [Math.round(wait * (1 - chance / 4)), streak];
}
