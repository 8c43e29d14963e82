import type { TraceEntry } from '../../index.js';
import {
  actionSource,
  marbleField,
  quote,
  WALL_CLOCK_FROM,
} from '../../testing/marbles/to-marbles.js';
import type { Recording } from '../recording/recording.js';
import { leadInOf } from './lead-in.js';
import { limitsOf } from './limits.js';
import { repliesOf } from './replies.js';
import { scriptOf, type Script } from './script.js';
import { stateChecksOf } from './state-checks.js';
import { expectRoomFor, sourceIfPlain, sourceOf } from './value-source.js';

/** A timer in a busy page fires late, and a virtual one never does. The order is checked exactly. */
const WALL_CLOCK_TOLERANCE = 250;
const MOST_SLACK = 50;
const MISSING_ACTIONS =
  'Actions are missing here: the recording was paused, or too long. Clear, and record again.';

/** The source of a test that replays the history. It throws if an action can't be written down. */
export function marbleTest(recording: Recording): string {
  recording.refresh();
  const { history, take } = recording;
  const trace = history.entries.flatMap((entry) => entry.trace ?? []);
  if (!trace.length) throw new Error('There is nothing to replay: no action was recorded.');
  expectRoomFor(trace.map(({ action }) => action));

  const script = scriptOf(trace, take);
  const leadIn = leadInOf(take, script);
  const limits = [...leadIn.notes];
  const origin = (leadIn.actions[0]?.[0] ?? 0) + 1;
  const timed = (entries: readonly TraceEntry[]): [number, string][] =>
    entries.map(({ time, action }) => [origin + time, actionSource(action)]);

  const earlier = leadIn.actions.map(([, action]) => `  ${sourceOf(action)},`);
  const slices = [...leadIn.slices].flatMap(([name, slice]) => {
    const source = sourceIfPlain(slice);
    if (!source)
      limits.push(`the slice ${quote(name)} at the start: it is too large, or not plain data`);
    return source ? `    ${quote(name)}: ${source},` : [];
  });
  const replies = repliesOf(take, script, origin);
  const actions = marbleField('actions', [
    ...leadIn.actions.map(([age], at) => [origin - age, `earlier[${at}]`] as const),
    ...timed(script.dispatched),
  ]);
  const given = [...earlier, ...slices, ...replies.lines, ...actions].join('\n');
  const checks = stateChecksOf(recording, script, given);
  limits.push(...limitsOf(recording, script, given), ...checks.limits);

  const isCutOff = take.origins.keys().next().value !== trace[0]?.id;
  const tolerance = take.time >= WALL_CLOCK_FROM ? WALL_CLOCK_TOLERANCE + script.skipped : 0;
  // A virtual timer may be due a little later than the real one fired, so the test goes on into the
  // quiet after the last action. It stops short of the present, where another timer may be due.
  const quiet = recording.isBehind ? 0 : recording.now - (trace.at(-1)?.time ?? 0);
  const slack = Math.min(MOST_SLACK, Math.max(0, Math.floor(quiet / 2)));
  const end = origin + (script.entries.at(-1)?.time ?? 0) + 1 + slack;

  const comments = [
    ...(recording.hasGaps || isCutOff ? [MISSING_ACTIONS] : []),
    ...limits.map((limit) => `This test can't reproduce ${limit}.`),
    ...instructions(recording, script, replies.names),
    ...script.notes,
  ];

  return [
    ...comments.map((comment) => `// ${comment}`),
    ...(earlier.length
      ? [
          '// What was cached, watched or in flight at the start.',
          'const earlier = [',
          ...earlier,
          '];',
        ]
      : []),
    'let state;',
    'await expectRuntimeAsync({',
    '  modules,',
    ...replies.lines,
    ...(slices.length ? ['  preloadedState: {', ...slices, '  },'] : []),
    ...middlewareField(origin, earlier.length > 0),
    ...actions,
    ...marbleField('expectedActions', timed(script.emitted)),
    `  subscription: "^ ${end}ms !",`,
    ...(tolerance ? [`  tolerance: ${tolerance},`] : []),
    ...(history.entries.some(({ failures }) => failures.length)
      ? ['  // The recording had failures too.', '  onError: () => undefined,']
      : []),
    '});',
    ...checks.lines,
    '',
  ].join('\n');
}

/** What the user has to add to the test. `requests` are those that the test has replies for. */
function instructions(
  { take, survey }: Recording,
  script: Script,
  requests: readonly string[],
): string[] {
  const modules = new Set([
    ...survey.modules.filter(({ store }) => store === script.store).map(({ module }) => module),
    ...take.logOf(script.store).loaded,
  ]);
  return [
    "Import `assert` from 'node:assert/strict' and `expectRuntimeAsync` from 'epic-runtime/testing'.",
    `Define \`modules\`${script.store && ` of the member ${quote(script.store)}`}: ${[...modules].map(quote).join(', ') || 'none'}.`,
    "Add the runtime's root `reducer`, root `epic` and `resetOn`, if it has any.",
    'Define `dependencies(reply)`, which returns the dependencies.',
    ...requests.map(
      (name) =>
        `- What the work of ${quote(name)} calls returns reply[${quote(name)}](), the work's recorded result.`,
    ),
    '- Any other dependency, such as a socket, stays silent.',
  ];
}

/** The test's middleware keeps the last state, and before `origin` lets only the lead-in through. */
function middlewareField(origin: number, hasLeadIn: boolean): string[] {
  return [
    '  middleware: [',
    '    ({ getState }) => {',
    `      const begins = Date.now() + ${origin};`,
    '      return (next) => (action) => {',
    '        // What the epics sent before the recording is in the state already.',
    `        if (Date.now() < begins${hasLeadIn ? ' && !earlier.includes(action)' : ''}) return action;`,
    '        const result = next(action);',
    '        state = getState();',
    '        return result;',
    '      };',
    '    },',
    '  ],',
  ];
}
