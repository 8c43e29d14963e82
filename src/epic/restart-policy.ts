import { backOff } from '../base/back-off.js';

/** What monitoring a run has shown. An epic's first run isn't monitored. */
export interface Findings {
  /** Whether an action or a state from outside gave the epic something to do. */
  readonly triggered: boolean;
  /** Whether the epic kept emitting, as a feed does. */
  readonly worked: boolean;
  /** For how many milliseconds the run lasted. */
  readonly lasted: number;
}

/** What is known of one failed run of an epic. */
export interface Failure extends Partial<Findings> {
  /** Whether the epic failed before its `subscribe` had returned. */
  readonly atStart: boolean;
  /** Whether the epic failed on the first state that a subscription to `state$` got. */
  readonly onFirstState: boolean;
  /** Whether the epic had read `state$.value`. */
  readonly readState: boolean;
}

/** What is remembered of an epic's failures in a row. */
export interface Streak {
  /** The failures that came while the epic ran, with no trigger from outside. */
  readonly failures: number;
  /** The failures that came as the epic started. */
  readonly atStart: number;
  /**
   * How many waits were ended early by an action or a state that may have meant nothing to the
   * epic.
   */
  falseWakes: number;
}

/**
 * When to subscribe to the epic again. `skip-state` means now, but the subscription to `state$`
 * that failed starts with the next state. A number is a wait in milliseconds.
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
