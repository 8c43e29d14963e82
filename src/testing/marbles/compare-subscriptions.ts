import { drawAligned, symbolsByFrame, type Symbols } from './draw-marbles.js';
import { strictEqual } from './strict-equal.js';
import { TestFailure } from '../test-failure.js';

export interface SubscriptionSpan {
  readonly subscribedFrame: number;
  readonly unsubscribedFrame: number;
}

/** One `expectSubscriptions`. `actual` grows as the test runs. */
export interface SubscriptionCheck {
  readonly actual: readonly SubscriptionSpan[];
  readonly expected: readonly SubscriptionSpan[];
}

/** Throws unless the stream was subscribed and unsubscribed when it was expected to be. */
export function compareSubscriptions({ actual, expected }: SubscriptionCheck): void {
  if (strictEqual(actual, expected)) return;
  const expectedRows = rowsOf(expected);
  const lines = drawAligned([...expectedRows, ...rowsOf(actual)]).lines.map(
    (line, row) => `${row < expectedRows.length ? 'expected:' : 'actual:  '} ${line}`,
  );
  throw new TestFailure(`The subscriptions differ.\n\n${lines.join('\n')}`);
}

/** A row for each subscription, and an empty one for none. */
function rowsOf(spans: readonly SubscriptionSpan[]): Symbols[] {
  if (!spans.length) return [new Map()];
  return spans.map(({ subscribedFrame, unsubscribedFrame }) =>
    symbolsByFrame([
      [subscribedFrame, '^'],
      ...(unsubscribedFrame < Infinity ? [[unsubscribedFrame, '!'] as const] : []),
    ]),
  );
}
