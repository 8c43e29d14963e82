import type { ErrorReport } from '../index.js';
import { describeReport } from '../inner.js';
import { TestFailure } from './test-failure.js';
import { show } from './marbles/to-source.js';

/** The failure of a test in which the runtime contained something that nobody expected. */
export function unexpected(report: ErrorReport): TestFailure {
  const { message } = Object(report.error) as Partial<Error>;
  return new TestFailure(
    `Unexpected ${describeReport(report)}\n\n${message ?? show(report.error)}\n\nIf the test is about this failure, pass onError.`,
    { cause: report.error },
  );
}
