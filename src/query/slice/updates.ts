// How the actions in a query's `updatedBy` change the server's data.
import { mistake } from '../../base/mistake.js';
import { inputOf } from '../input-key.js';
import type { QueryAction, QuerySpec, UpdateRule } from '../query-spec.js';
import { baseOf, withPatches, type OnThrow } from './patches.js';
import type { Row } from './row.js';

/**
 * Caches each row's input, because an event is tested against every row. Among 1,000 rows, parsing
 * the keys costs three times as much as the rest of the event.
 */
const inputs = /* @__PURE__ */ new WeakMap<Row, unknown>();

/** The data after one action. A rule that throws is left out. */
export function applyUpdate(
  spec: QuerySpec,
  action: QueryAction,
  data: unknown,
  input: unknown,
  onThrow: OnThrow,
  rules = rulesFor(spec, action),
): unknown {
  for (const { patch, test } of rules) {
    try {
      if (!test(action, input)) continue;
      const next = patch(data, action, input);
      if (next === undefined && data !== undefined)
        throw mistake(
          `the patch for "${action.type}" to return the changed data of "${spec.name}"`,
          next,
        );
      data = next;
    } catch (error) {
      onThrow(error);
    }
  }
  return data;
}

/** Returns a function that applies the action to a row's data, beneath the row's patches. */
export function updating(
  spec: QuerySpec,
  action: QueryAction,
  onThrow: OnThrow,
): (row: Row) => Row {
  // The rules are picked once, since picking them per row doubles an event's time among 1,000 rows.
  const rules = rulesFor(spec, action);
  return (row) => {
    if (!row.hasData) return row;
    let input = inputs.get(row);
    if (input === undefined) inputs.set(row, (input = inputOf(row.key)));
    const before = baseOf(row);
    const data = applyUpdate(spec, action, before, input, onThrow, rules);
    if (data === before) return row;
    const next = withPatches(row, data, row.patched?.writes ?? [], onThrow);
    return next.entry === row.entry && !row.patched ? row : next;
  };
}

/** Whether an `updatedBy` takes this action for the entry with this input. */
export function isUpdateFor(spec: QuerySpec, action: QueryAction, input: unknown): boolean {
  try {
    return rulesFor(spec, action).some(({ test }) => test(action, input));
  } catch {
    // `applyUpdate` meets the same error, and has it reported.
    return false;
  }
}

function rulesFor({ updateRules }: QuerySpec, { type }: QueryAction): UpdateRule[] {
  return updateRules.filter(({ types }) => types.includes(type));
}
