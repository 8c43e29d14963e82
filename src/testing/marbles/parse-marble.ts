import { TestScheduler } from 'rxjs/testing';
import { describeValue } from '../../base/mistake.js';
import type { Marble } from './marble-types.js';
import { strictEqual } from './strict-equal.js';
import { TestFailure } from '../test-failure.js';

/** Something that happens in a stream. `letter` is how the test's diagram wrote it. */
export interface MarbleEvent {
  readonly frame: number;
  readonly kind: 'value' | 'error' | 'complete';
  readonly value?: unknown;
  readonly letter?: string;
}

/** Whether two events are the same, whenever they happen. */
export function sameEvent(a: MarbleEvent, b: MarbleEvent): boolean {
  return a.kind === b.kind && strictEqual(a.value, b.value);
}

/** The events of a marble, in order. It must be called in virtual time, where a frame is 1 ms. */
export function parseMarble(marble: Marble<unknown>, field: string): MarbleEvent[] {
  const [diagram, values = {}, error = 'error'] =
    typeof marble === 'string' ? [marble] : expectTuple(marble, field);

  const events = [diagram].flat().flatMap((line) =>
    TestScheduler.parseMarbles(line, undefined, undefined, false, true).map(
      ({ frame, notification }): MarbleEvent => {
        if (notification.kind === 'C') return { frame, kind: 'complete' };
        if (notification.kind === 'E') return { frame, kind: 'error', value: error };
        const letter = notification.value as string;
        if (!Object.hasOwn(values, letter)) throw noValue(letter, line, field);
        return { frame, kind: 'value', value: values[letter], letter };
      },
    ),
  );
  return events.sort((a, b) => a.frame - b.frame);
}

/** As `parseMarble`, for a marble that a test may leave out. */
export function parseExpected(
  marble: Marble<unknown> | undefined,
  field: string,
): MarbleEvent[] | undefined {
  return marble === undefined ? undefined : parseMarble(marble, field);
}

function expectTuple(
  marble: Exclude<Marble<unknown>, string>,
  field: string,
): Exclude<Marble<unknown>, string> {
  const given: unknown = marble;
  if (Array.isArray(given) && [given[0]].flat().every((line) => typeof line === 'string'))
    return marble;
  throw new TestFailure(
    `Expected ${field} to be a marble such as ['-a', { a }], but got ${describeValue(given)}.`,
  );
}

function noValue(letter: string, line: string, field: string): TestFailure {
  const hint = /\d/.test(letter) ? " A time such as '10ms' needs a space on each side." : '';
  return new TestFailure(`The letter "${letter}" in ${field} ('${line}') has no value.${hint}`);
}
