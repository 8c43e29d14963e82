// Writes the end of a copied test, which checks the last state.
import { inputOf } from '../../query/input-key.js';
import { quote } from '../../testing/marbles/to-marbles.js';
import type { Recording } from '../recording/recording.js';
import { isQuerySlice } from '../text/query-rows.js';
import { madeAfresh } from './limits.js';
import type { Script } from './script.js';
import { sourceIfPlain, sourceOf } from './value-source.js';

/** A query may be among `modules`, or be required by one of them. */
const FIND_MODULE = [
  'const named = (name, all = modules) =>',
  '  all.map((each) => (each.name === name ? each : named(name, each.requires ?? []))).find(Boolean);',
];

export interface StateChecks {
  readonly lines: readonly string[];
  /** What the test can't check. */
  readonly limits: readonly string[];
}

/** Assertions on the slices that actions changed. A query is checked by the data of its watched entries. */
export function stateChecksOf(
  { take, survey, isBehind }: Recording,
  { store }: Script,
  given: string,
): StateChecks {
  if (isBehind) {
    return {
      lines: [],
      limits: ["the last state, which moved on during a pause, and doesn't check it"],
    };
  }
  const state = Object(survey.states.find((each) => each.store === store)?.state) as Record<
    string,
    unknown
  >;
  const { changed, replaced } = take.logOf(store);
  const limits: string[] = [];

  function check(name: string, actual: string, expected: unknown): string[] {
    const source = sourceIfPlain(expected);
    if (source && !madeAfresh(source, given).length)
      return [`assert.deepEqual(${actual}, ${source});`];
    limits.push(`the last value of ${quote(name)}, and doesn't check it`);
    return [];
  }

  const checks = [...changed]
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
  const findsQuery = checks.some((line) => line.startsWith('assert.deepEqual(named('));
  return { lines: [...(findsQuery ? FIND_MODULE : []), ...checks], limits };
}
