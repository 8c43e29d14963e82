import { expectArray } from '../../base/mistake.js';
import type { TraceEntry } from '../../index.js';
import { drawExactly, nthLetter, symbolsByFrame } from './draw-marbles.js';
import { quote, toSource } from './to-source.js';

// The inspector writes its tests with these, and may import no other file of the testing kit.
export { quote, toSource };

/** A clock past this shows the date. Virtual time starts at 0. */
export const WALL_CLOCK_FROM = Date.UTC(2000, 0);
/** Real timers fire late, and virtual ones never do. */
const WALL_CLOCK_TOLERANCE = 50;
/** On the wall clock, one dispatch may be spread over so many milliseconds. */
export const SAME_DISPATCH_WITHIN = 2;
const MOST_HINTS = 10;

/**
 * The source of an `expectRuntime` call that replays a recorded run. It refers to `modules` and
 * `dependencies`, which the test has to define.
 *
 * @example
 * const entries: TraceEntry[] = [];
 * runtime.trace$.subscribe((entry) => entries.push(entry));
 * // …use the app, then:
 * console.log(toMarbles(entries));
 */
export function toMarbles(entries: readonly TraceEntry[]): string {
  expectArray(entries, 'the trace entries');
  const start = entries[0]?.time;
  if (start === undefined) throw new Error('There is nothing to replay: the trace is empty.');
  const onWallClock = start >= WALL_CLOCK_FROM;
  const origin = onWallClock ? start : 0;
  const end = entries.at(-1)?.time ?? start;
  const tolerance = onWallClock ? WALL_CLOCK_TOLERANCE : 0;
  const { dispatched, guesses } = inputOf(entries, onWallClock ? SAME_DISPATCH_WITHIN : 0);
  const emitted = entries.filter(({ epic }) => epic !== undefined);

  return [
    '// Define `modules` and `dependencies`, and add `preloadedState` if the recording began in mid-run.',
    ...replyHints(entries),
    ...guesses,
    'expectRuntime({',
    '  modules,',
    '  dependencies,',
    ...writeMarble('actions', dispatched, origin),
    ...writeMarble('expectedActions', emitted, origin),
    `  subscription: "^ ${Math.max(0, end - origin) + tolerance}ms !",`,
    ...(tolerance ? [`  tolerance: ${tolerance},`] : []),
    // The first action of a runtime has the id 1, so any start-up actions weren't recorded.
    ...(entries[0]?.id === 1 ? [] : ['  skipStartUp: true,']),
    '});',
    '',
  ].join('\n');
}

/**
 * What the test has to dispatch: all that neither an epic nor a module's middleware sends again.
 *
 * An action of such middleware has no cause in the trace if it was sent ahead of the action that
 * set it off, or in place of it, as by a thunk. Only the first kind comes again, and only that kind
 * has its trigger right behind it. Since that may be chance, each such guess gets a comment.
 */
export function inputOf(
  entries: readonly TraceEntry[],
  slack: number,
): { dispatched: TraceEntry[]; guesses: string[] } {
  const fromMiddleware = ({ module, epic }: TraceEntry): boolean =>
    module !== undefined && epic === undefined;
  const guesses = new Set<string>();

  const dispatched = entries.filter((entry, index) => {
    if (!fromMiddleware(entry)) return entry.epic === undefined;
    if (entry.cause !== undefined) return false;
    const next = entries.find((other, at) => at > index && !fromMiddleware(other));
    const comesAgain = next && next.time - entry.time <= slack && (next.cause ?? 0) < entry.id;
    const [type, module] = [entry.action.type, entry.module ?? ''].map(quote);
    guesses.add(
      comesAgain
        ? `// ${type} is left to the middleware of ${module}. If that doesn't send it, add it to \`actions\`.`
        : `// ${type} came from the middleware of ${module}. If it comes twice, take it out of \`actions\`.`,
    );
    return !comesAgain;
  });
  return { dispatched, guesses: [...guesses] };
}

/** Comments on the answers that took time, which a dependency's reply has to take too. */
function replyHints(entries: readonly TraceEntry[]): string[] {
  const byId = new Map(entries.map((entry) => [entry.id, entry]));
  const hints = entries.flatMap(({ action, time, cause = 0, epic }) => {
    const request = byId.get(cause);
    if (epic === undefined || !request || time - request.time < 2) return [];
    return `// ${quote(action.type)} came ${time - request.time} ms after ${quote(request.action.type)}.`;
  });
  return hints.length > MOST_HINTS ? [...hints.slice(0, MOST_HINTS), '// And so on.'] : hints;
}

function writeMarble(field: string, entries: readonly TraceEntry[], origin: number): string[] {
  return marbleField(
    field,
    entries.map(({ action, time }) => [time - origin, actionSource(action)]),
  );
}

/** It throws if the action holds what no literal can make. */
export function actionSource(action: TraceEntry['action']): string {
  return toSource(action, (description) => {
    throw new TypeError(
      `"${action.type}" holds ${description}, which can't be written as source. Keep actions plain data.`,
    );
  });
}

/** The lines of one field of a test: a diagram, and the source of each letter's value. */
export function marbleField(
  field: string,
  values: readonly (readonly [time: number, source: string])[],
): string[] {
  if (!values.length) return [`  ${field}: '',`];
  const letters = new Map<string, string>();
  let frame = 0;

  const events = values.map(([time, source]) => {
    const letter = letters.get(source) ?? nthLetter(letters.size);
    letters.set(source, letter);
    // The wall clock can be set back, but the order stands.
    frame = Math.max(frame, time);
    return [frame, letter] as const;
  });

  const lines = drawExactly(symbolsByFrame(events)).map(quote);
  return [
    `  ${field}: [`,
    `    ${lines.length > 1 ? `[${lines.join(', ')}]` : lines.join('')},`,
    '    {',
    ...[...letters].map(([source, letter]) => `      ${letter}: ${source},`),
    '    },',
    '  ],',
  ];
}
