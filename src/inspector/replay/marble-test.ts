import type { TraceEntry } from '../../index.js';
import { inputOf } from '../../query/input-key.js';
import {
  actionSource,
  marbleField,
  quote,
  toSource,
  WALL_CLOCK_FROM,
} from '../../testing/marbles/to-marbles.js';
import type { Recording } from '../recording/recording.js';
import { isQuerySlice } from '../text/query-rows.js';
import { valueText } from '../text/value-text.js';
import { leadInOf } from './lead-in.js';
import { limitsOf, madeAfresh } from './limits.js';
import { repliesOf } from './replies.js';
import { scriptOf, type Script } from './script.js';

const LONGEST_TEST = 2_000_000;
/** A timer in a busy page fires late, and a virtual one never does. The order is checked exactly. */
const WALL_CLOCK_TOLERANCE = 250;

/** A query may be among `modules`, or be required by one of them. */
const FIND_MODULE = [
  'const named = (name, all = modules) =>',
  '  all.map((each) => (each.name === name ? each : named(name, each.requires ?? []))).find(Boolean);',
];

/** The source of a test that replays the history. It throws if an action can't be written down. */
export function marbleTest(recording: Recording): string {
  recording.refresh();
  const { history, take, survey } = recording;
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
  const replies = repliesOf(take, script, origin, sourceOf);
  const actions = marbleField('actions', [
    ...leadIn.actions.map(([age], at) => [origin - age, `earlier[${at}]`] as const),
    ...timed(script.dispatched),
  ]);
  const given = [...earlier, ...slices, ...replies.lines, ...actions].join('\n');
  limits.push(...limitsOf(recording, script, given));
  const checks = stateChecks(recording, script, given, limits);

  const isCutOff = take.origins.keys().next().value !== trace[0]?.id;
  const tolerance = take.time >= WALL_CLOCK_FROM ? WALL_CLOCK_TOLERANCE + script.skipped : 0;
  const end = origin + (script.entries.at(-1)?.time ?? 0) + 1;
  const modules = new Set([
    ...survey.modules.filter(({ store }) => store === script.store).map(({ module }) => module),
    ...take.logOf(script.store).loaded,
  ]);
  const comments = [
    ...(recording.hasGaps || isCutOff
      ? [
          'Actions are missing here: the recording was paused, or too long. Clear, and record again.',
        ]
      : []),
    ...limits.map((limit) => `This test can't reproduce ${limit}.`),
    "Import `assert` from 'node:assert/strict' and `expectRuntimeAsync` from 'epic-runtime/testing'.",
    `Define \`modules\`${script.store && ` of the member ${quote(script.store)}`}: ${[...modules].map(quote).join(', ') || 'none'}.`,
    "Add the runtime's root `reducer`, root `epic` and `resetOn`, if it has any.",
    'Define `dependencies(reply)`, which returns the dependencies.',
    ...replies.names.map(
      (name) =>
        `- What the work of ${quote(name)} calls returns reply[${quote(name)}](), the work's recorded result.`,
    ),
    '- Any other dependency, such as a socket, stays silent.',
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
    '  middleware: [',
    '    ({ getState }) => {',
    `      const begins = Date.now() + ${origin};`,
    '      return (next) => (action) => {',
    '        // What the epics sent before the recording is in the state already.',
    `        if (Date.now() < begins${earlier.length ? ' && !earlier.includes(action)' : ''}) return action;`,
    '        const result = next(action);',
    '        state = getState();',
    '        return result;',
    '      };',
    '    },',
    '  ],',
    ...actions,
    ...marbleField('expectedActions', timed(script.emitted)),
    `  subscription: "^ ${end}ms !",`,
    ...(tolerance ? [`  tolerance: ${tolerance},`] : []),
    ...(history.entries.some(({ failures }) => failures.length)
      ? ['  // The recording had failures too.', '  onError: () => undefined,']
      : []),
    '});',
    ...(checks.some((check) => check.startsWith('assert.deepEqual(named(')) ? FIND_MODULE : []),
    ...checks,
    '',
  ].join('\n');
}

/** Assertions on the slices that actions changed. A query is checked by the data of its watched entries. */
function stateChecks(
  { take, survey, isBehind }: Recording,
  { store }: Script,
  given: string,
  limits: string[],
): string[] {
  if (isBehind) {
    limits.push("the last state, which moved on during a pause, and doesn't check it");
    return [];
  }
  const state = Object(survey.states.find((each) => each.store === store)?.state) as Record<
    string,
    unknown
  >;
  const { changed, replaced } = take.logOf(store);

  function check(name: string, actual: string, expected: unknown): string[] {
    const source = sourceIfPlain(expected);
    if (source && !madeAfresh(source, given).length)
      return [`assert.deepEqual(${actual}, ${source});`];
    limits.push(`the last value of ${quote(name)}, and doesn't check it`);
    return [];
  }

  return [...changed]
    .filter((name) => !replaced.has(name))
    .flatMap((name) => {
      if (!name) return check('the state', 'state', state);
      if (!isQuerySlice(state[name])) return check(name, `state[${quote(name)}]`, state[name]);
      const query = `named(${quote(name)})`;
      return survey.queryEntries
        .filter((entry) => entry.store === store && entry.module === name && entry.watchers)
        .flatMap(({ input, data }) =>
          check(name, `${query}.entry(state, ${sourceOf(inputOf(input))}).data`, data),
        );
    });
}

/** A value is measured first, because `toSource` writes all of it, however long that takes. */
function expectRoomFor(value: unknown): void {
  const room = { characters: LONGEST_TEST, depth: Infinity, items: Infinity };
  if (valueText(value, room).length > LONGEST_TEST) {
    throw new RangeError('These actions are too large for a test. Clear, and record fewer.');
  }
}

function sourceOf(value: unknown): string {
  expectRoomFor(value);
  return toSource(value, (description) => {
    throw new TypeError(`The recording holds ${description}, which can't be written as source.`);
  });
}

function sourceIfPlain(value: unknown): string | undefined {
  try {
    return sourceOf(value);
  } catch {
    return undefined;
  }
}
