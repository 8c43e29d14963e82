import { isPromiseLike } from '../inner.js';
import { describeValue } from '../base/mistake.js';
import type { PersistenceReport } from './persist-types.js';

export type Problem = Pick<PersistenceReport, 'error' | 'phase'>;

export function reasonOf(error: unknown): string {
  const { message } = Object(error) as { message?: unknown };
  return typeof message === 'string' ? message : describeValue(error);
}

/** A record couldn't be read or written. `outcome` says what follows from that. */
export function failure(
  key: string,
  phase: Problem['phase'],
  cause: unknown,
  outcome: string,
): Problem {
  const reason = reasonOf(cause).replace(/\.?$/, '.');
  return { phase, error: new Error(`Couldn't ${phase} "${key}". ${reason} ${outcome}`, { cause }) };
}

/** Saving goes on, but some data had to be given up or moved to a backup. */
export function loss(key: string, message: string, cause?: unknown): Problem {
  return { phase: 'write', error: new Error(`Saving "${key}": ${message}`, { cause }) };
}

/** Passes a report to `onError`, or else to the console. It never throws. */
export function sendReport(
  report: PersistenceReport,
  onError: ((report: PersistenceReport) => unknown) | undefined,
): void {
  const onErrorFailed = (thrown: unknown): void =>
    console.error('epic-runtime/persist: onError threw.', thrown, report.error);
  try {
    if (!onError) console.error('epic-runtime/persist:', report.error);
    const result = onError?.(report);
    if (isPromiseLike(result)) result.then(undefined, onErrorFailed);
  } catch (thrown) {
    onErrorFailed(thrown);
  }
}
