import { drawAligned, symbolsByFrame } from '../marbles/draw-marbles.js';
import { Legend } from '../marbles/legend.js';
import { show, showBriefly } from '../marbles/to-source.js';
import { describeState } from './describe-state.js';
import type { FailedRun, Moment, Run } from './run-once.js';

/** Of a long run, so many moments are shown from its start, and as many from its end. */
const MOST_AT_EACH_END = 20;

/** Where a moment goes in the drawing, and what the list below says of it. */
interface Mark {
  readonly frame: number;
  readonly row: string;
  readonly symbol: string;
  readonly text: string;
}

/**
 * A run as marbles, with a row for the actions, one for each reply and one for what the app
 * emitted. A list follows, since marbles can't show the order across rows within a frame.
 */
export function drawRun({ story, firstState, state, cutOffAt }: Run): string {
  const legend = new Legend([]);
  const hidden = Math.max(0, story.length - 2 * MOST_AT_EACH_END);
  const marks = story
    .filter((_, at) => at < MOST_AT_EACH_END || at >= MOST_AT_EACH_END + hidden)
    .map((moment) => markOf(moment, legend));

  const width = String(marks.at(-1)?.frame).length;
  const list = marks.map(
    ({ frame, symbol, text }) => `${String(frame).padStart(width)} ms  ${symbol}  ${text}`,
  );
  if (hidden) list.splice(MOST_AT_EACH_END, 0, `… ${hidden} more, which aren't drawn …`);

  return [
    drawRows(marks),
    [...list, describeState(firstState, state)].join('\n'),
    cutOffAt === undefined
      ? []
      : `The app wasn't at rest after ${cutOffAt} ms. If it needs longer to settle, raise the horizon.`,
  ]
    .flat()
    .join('\n\n');
}

function markOf(moment: Moment, legend: Legend): Mark {
  const { frame } = moment;
  if ('action' in moment) {
    const symbol = legend.symbolOf({ frame, kind: 'value', value: moment.action });
    const row = moment.kind === 'sent' ? 'actions' : 'emitted';
    return { frame, row, symbol, text: showBriefly(moment.action, 120) };
  }
  const { index, name, fails, value, error } = moment.reply;
  const row = `reply ${index + 1}${name === undefined ? '' : ` (${name})`}`;
  if (moment.kind === 'asked') return { frame, row, symbol: '^', text: `${row} is asked for` };
  if (moment.kind !== 'answered')
    return { frame, row, symbol: '!', text: `${row} is abandoned: its call was ${moment.kind}` };
  if (fails) return { frame, row, symbol: '#', text: `${row} fails: ${showBriefly(error, 100)}` };
  const result = value === undefined ? '' : `: ${showBriefly(value, 100)}`;
  return { frame, row, symbol: '|', text: `${row} comes${result}` };
}

function drawRows(marks: readonly Mark[]): string {
  const replies = new Set(marks.map(({ row }) => row).filter((row) => row.startsWith('reply')));
  const rows = ['actions', ...replies, 'emitted'];
  const { lines } = drawAligned(
    rows.map((label) =>
      symbolsByFrame(
        marks.filter(({ row }) => row === label).map(({ frame, symbol }) => [frame, symbol]),
      ),
    ),
  );
  const width = Math.max(...rows.map(({ length }) => length)) + 2;
  return rows.map((label, at) => `${label}:`.padEnd(width) + (lines[at] ?? '')).join('\n');
}

/** The source of a test that repeats a run. `options` stands for those of the test that found it. */
export function writeTest({ timing, finding }: FailedRun, hasAtEnd: boolean): string {
  const replies = [...timing.replies];
  while (replies.at(-1) === 0) replies.pop();
  // Once the fault is mended the run gets to its end, where `atEnd` would miss the other actions.
  const dropsAtEnd = hasAtEnd && finding.by !== 'atEnd' && timing.gaps.includes('skip');
  return [
    'await exploreRuntime({',
    '  ...options,',
    ...(dropsAtEnd ? ['  atEnd: undefined,'] : []),
    `  replay: ${show({ gaps: timing.gaps, replies })},`,
    '});',
  ].join('\n');
}
