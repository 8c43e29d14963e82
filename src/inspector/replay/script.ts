// Decides what a copied test dispatches, and what it expects the epics of one runtime to emit.
import type { TraceEntry } from '../../index.js';
import { inputOf, quote, SAME_DISPATCH_WITHIN } from '../../testing/marbles/to-marbles.js';
import { epicName } from '../text/wording.js';
import type { Take } from './take.js';

/** A consequence that comes this soon after the action before it is taken to follow at once. */
const AT_ONCE_MS = 50;

export interface Script {
  /** The store under test. */
  readonly store: string;
  /** Its actions. Their times count from the start of the take, and no two inputs share one. */
  readonly entries: readonly TraceEntry[];
  /** How many milliseconds were left out of the pauses. */
  readonly skipped: number;
  readonly dispatched: readonly TraceEntry[];
  readonly emitted: readonly TraceEntry[];
  readonly notes: readonly string[];
}

export function scriptOf(trace: readonly TraceEntry[], take: Take): Script {
  const store = busiestStore(trace, take);
  const notes = new Set<string>();
  const own = trace.filter(({ id }) => take.origins.get(id)?.reached.has(store) ?? true);
  const known = new Set(trace.map(({ id }) => id));
  const requests = new Set(take.calls.flatMap(({ request }) => request.cause ?? []));
  const answers = new Set(take.calls.map(({ ending }) => ending?.id));

  /** Why no epic of the test would emit this action, if none would. */
  function outsideSource(entry: TraceEntry, index: number): string | undefined {
    const { sentIn = store, event, isStartUp } = take.origins.get(entry.id) ?? {};
    const { cause } = entry;
    if (sentIn !== store) return sentIn ? `the member ${quote(sentIn)}` : 'the composite';
    if (entry.epic === undefined) return undefined;
    const epic = `the epic ${quote(epicName(entry))}`;
    if (isStartUp) return `${epic} as it started`;
    if (answers.has(entry.id) || (cause && !known.has(cause) && requests.has(cause)))
      return undefined;
    if (event) return `${epic} at a ${quote(event)} event`;
    const isEarlier = cause === undefined ? index === 0 : !known.has(cause);
    if (isEarlier) return `work that ${epic} began before the recording`;
    if (cause === undefined) {
      notes.add(
        `${quote(entry.action.type)} is expected of ${epic}, after a timer or a Promise. If a dependency set it off, have that answer at the same time. If it began before the recording, move it to \`actions\`.`,
      );
    }
    return undefined;
  }

  let frame = 0;
  let skipped = 0;
  const entries = own.map((entry, index): TraceEntry => {
    const source = outsideSource(entry, index);
    const { id, action, changed, cause } = entry;
    if (source && entry.epic !== undefined)
      notes.add(`${quote(action.type)} came from ${source}, so the test dispatches it.`);
    // Virtual time has no order within one frame but that of scheduling, so each input gets its own.
    const isInput = source !== undefined || entry.epic === undefined || answers.has(id);
    const previous = own[index - 1]?.time ?? take.time;
    const follows = !isInput && cause !== undefined && entry.time - previous < AT_ONCE_MS;
    // The part of a pause in which the page's timers were overdue is left out, or they would fire here.
    const ranUpTo = isInput ? (take.origins.get(id)?.timersRanUpTo ?? Infinity) : Infinity;
    skipped += Math.max(0, entry.time - Math.max(previous, ranUpTo));
    if (!follows) frame = Math.max(frame + 1, entry.time - take.time - skipped);
    return source ? { id, action, changed, time: frame } : { ...entry, time: frame };
  });

  // The guesses about middleware go by the real times.
  const timed = entries.map((entry, index) => ({ ...entry, time: own[index]?.time ?? 0 }));
  const { dispatched, guesses } = inputOf(timed, SAME_DISPATCH_WITHIN);
  const inputs = new Set(dispatched.map(({ id }) => id));
  return {
    store,
    entries,
    skipped,
    dispatched: entries.filter(({ id }) => inputs.has(id)),
    emitted: entries.filter(({ epic }) => epic !== undefined),
    notes: [...notes, ...guesses.map((guess) => guess.slice('// '.length))],
  };
}

/** The runtime whose epics emitted the most, or else the one in which most slices changed. */
function busiestStore(trace: readonly TraceEntry[], take: Take): string {
  const weightOf = (store: string): number =>
    trace.filter(({ id, epic }) => epic && take.origins.get(id)?.sentIn === store).length +
    take.logOf(store).changed.size;
  const runtimes = new Set(take.start.modules.map(({ store }) => store));
  const stores = take.start.states
    .map(({ store }) => store)
    .filter((store) => !runtimes.size || runtimes.has(store) || take.logOf(store).loaded.size);
  return stores.sort((a, b) => weightOf(b) - weightOf(a))[0] ?? '';
}
