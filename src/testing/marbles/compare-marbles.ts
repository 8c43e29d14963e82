import { diffLines } from 'diff';
import { drawAligned, symbolsByFrame } from './draw-marbles.js';
import { Legend } from './legend.js';
import { sameEvent, type MarbleEvent } from './parse-marble.js';
import { TestFailure } from '../test-failure.js';
import { show } from './to-source.js';

/** How many events past the first difference are drawn. */
export const MOST_DRAWN = 40;

interface CompareOptions {
  readonly tolerance?: number | undefined;
  /** Added to the message when the actual events end too soon. */
  readonly hintIfMissing?: string | undefined;
}

/** Throws unless the events are the same, each within `tolerance` frames of when it is expected. */
export function compareMarbles(
  subject: string,
  expected: readonly MarbleEvent[],
  actual: readonly MarbleEvent[],
  { tolerance = 0, hintIfMissing }: CompareOptions,
): void {
  const index = (expected.length > actual.length ? expected : actual).findIndex((_, at) => {
    const [wanted, came] = [expected[at], actual[at]];
    return (
      !wanted ||
      !came ||
      !sameEvent(wanted, came) ||
      Math.abs(wanted.frame - came.frame) > tolerance
    );
  });
  if (index < 0) return;

  const [wanted, came] = [expected[index], actual[index]];
  const frame = Math.min(wanted?.frame ?? Infinity, came?.frame ?? Infinity);
  const drawn = actual.slice(0, index + MOST_DRAWN);
  const legend = new Legend(expected);
  const { lines, columns } = drawAligned(
    [expected, drawn].map((events) =>
      symbolsByFrame(events.map((event) => [event.frame, legend.symbolOf(event)])),
    ),
  );
  const more = actual.length > drawn.length ? ` … and ${actual.length - drawn.length} more` : '';

  const message = [
    `${subject} differ at frame ${frame}.`,
    [
      `expected: ${lines[0] ?? ''}`,
      `actual:   ${lines[1] ?? ''}${more}`,
      '^'.padStart(11 + (columns.get(frame) ?? 0)),
    ].join('\n'),
    legend.lines.join('\n'),
    explain(wanted, came, legend, tolerance),
    came ? '' : hintIfMissing,
  ];
  const failure = actual.find(({ kind }) => kind === 'error');
  throw new TestFailure(message.filter(Boolean).join('\n\n'), failure && { cause: failure.value });
}

function explain(
  wanted: MarbleEvent | undefined,
  came: MarbleEvent | undefined,
  legend: Legend,
  tolerance: number,
): string {
  if (wanted && came && sameEvent(wanted, came)) {
    return `${legend.symbolOf(wanted)} was expected at frame ${wanted.frame}, but came at frame ${came.frame}.`;
  }
  // Of two events at different times, the earlier one is missing or extra.
  const apart = wanted && came && Math.abs(wanted.frame - came.frame) > tolerance;
  const [left, right] = !apart
    ? [wanted, came]
    : wanted.frame < came.frame
      ? [wanted]
      : [undefined, came];
  const changes = diffLines(`${describe(left)}\n`, `${describe(right)}\n`).flatMap(
    ({ value, added, removed }) =>
      value
        .slice(0, -1)
        .split('\n')
        .map((line) => (added ? '+ ' : removed ? '- ' : '  ') + line),
  );
  return ['- expected', '+ actual', '', ...changes].join('\n');
}

function describe(event: MarbleEvent | undefined): string {
  if (!event) return '(nothing)';
  if (event.kind === 'complete') return '(completion)';
  return (event.kind === 'error' ? '(error) ' : '') + show(event.value, true);
}
