import type { ErrorReport } from '../../index.js';
import { describeReport, isPromiseLike } from '../../inner.js';
import { mistake } from '../../base/mistake.js';
import { unexpected } from '../failed-report.js';
import { show } from '../marbles/to-source.js';

/** What went wrong in a run. */
export interface Finding {
  readonly by: 'always' | 'atEnd' | 'the app';
  /** The same for two runs that fail in the same way, whatever the values. */
  readonly reason: string;
  readonly message: string;
  readonly cause?: unknown;
}

/** Runs a check. It throws only if the check itself can't work. */
export function check(
  by: 'always' | 'atEnd',
  test: ((state: never) => unknown) | undefined,
  state: unknown,
): Finding | undefined {
  let answer: unknown;
  try {
    answer = test?.(state as never);
  } catch (error) {
    return thrown(by, error);
  }
  if (isPromiseLike(answer)) {
    // Its rejection would only hide this mistake.
    answer.then(undefined, () => undefined);
    throw mistake(`${by} to answer at once`, answer, 'Take the `async` off it.');
  }
  const message = `${by} returned false.`;
  return answer === false ? { by, reason: message, message } : undefined;
}

export function thrown(by: Finding['by'], error: unknown): Finding {
  const { name = 'a value', message = show(error) } = Object(error) as Partial<Error>;
  const subject = by === 'the app' ? 'The app' : by;
  return {
    by,
    reason: `${by} threw ${name}`,
    message: `${subject} threw: ${message}`,
    cause: error,
  };
}

export function reported(report: ErrorReport): Finding {
  const { message } = unexpected(report);
  return { by: 'the app', reason: describeReport(report), message, cause: report.error };
}
