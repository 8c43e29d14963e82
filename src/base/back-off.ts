const FIRST_WAIT_MS = 1000;
const LONGEST_WAIT_MS = 30_000;

/** The next wait in milliseconds, after `earlierWaits` in a row: 1 s, 2 s, 4 s and so on, up to 30 s. */
export function backOff(earlierWaits: number): number {
  return Math.min(FIRST_WAIT_MS * 2 ** earlierWaits, LONGEST_WAIT_MS);
}
