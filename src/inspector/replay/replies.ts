// Writes the part of a copied test that plays the recorded replies to its requests.
import { quote } from '../../testing/marbles/to-marbles.js';
import type { Script } from './script.js';
import type { Call, Take } from './take.js';
import { sourceOf } from './value-source.js';

export interface Replies {
  /** The requests that the test has replies for. */
  readonly names: readonly string[];
  /** The `dependencies` field of the test. */
  readonly lines: readonly string[];
}

/** `origin` is the frame at which the recording begins. */
export function repliesOf(take: Take, { store, entries }: Script, origin: number): Replies {
  const frames = new Map(entries.map(({ id, time }) => [id, origin + time]));
  const byName = new Map<string, Call[]>();
  for (const call of take.calls.filter(({ request }) => request.store === store)) {
    const name = call.request.action?.type.replace(/\/request$/, '') ?? '';
    if (!byName.get(name)?.push(call)) byName.set(name, [call]);
  }
  const names = [...byName.keys()];
  if (!names.length) return { names, lines: ['  dependencies: dependencies({}),'] };

  const helpers = new Set<string>();
  function repliesTo(calls: readonly Call[]): string[] {
    const arePromised = calls.some(({ isPromised }) => isPromised !== false);
    const helper = arePromised ? 'promise' : 'cold';
    helpers.add(helper);
    return calls.flatMap(({ ending, isPromised }) => {
      const frame = frames.get(ending?.id ?? 0);
      if (!ending || frame === undefined) {
        // A request that was aborted while it waited for its turn never called its dependency.
        return ending && arePromised && isPromised === false ? [] : `${helper}('-')`;
      }
      return ending.kind === 'success'
        ? `${helper}(until(${frame}) + '(x|)', { x: ${sourceOf(ending.value)} })`
        : `${helper}(until(${frame}) + '#', {}, ${thrownSource(ending.value)})`;
    });
  }

  const lists = [...byName].flatMap(([name, calls]) => [
    `      ${quote(name)}: [`,
    ...repliesTo(calls).map((reply) => `        () => ${reply},`),
    '      ],',
  ]);
  return {
    names,
    lines: [
      `  dependencies({ ${[...helpers].join(', ')} }) {`,
      '    const start = Date.now();',
      '    const until = (frame = 0) => `${Math.max(0, start + frame - Date.now())}ms `;',
      '    const replies = {',
      ...lists,
      '    };',
      '    return dependencies({',
      ...names.map(quote).map((name) => `      ${name}: () => replies[${name}].shift()?.(),`),
      '    });',
      '  },',
    ],
  };
}

/** The test has no access to the app's error classes, so an error keeps only its name and fields. */
function thrownSource(thrown: unknown): string {
  if (!(thrown instanceof Error)) return sourceOf(thrown);
  const { name, message, code } = thrown as Error & { code?: unknown };
  const fields = { ...(thrown as object), name, ...(code !== undefined && { code }) };
  return `Object.assign(new Error(${quote(message)}), ${sourceOf(fields)})`;
}
