// How the actions in a query's `updatedBy` change the server's data.
import { mistake } from '../../base/mistake.js';
import { inputOf } from '../input-key.js';
import type { QueryAction, QuerySpec } from '../query-spec.js';
import { baseOf, withPatches, type OnThrow } from './patches.js';
import type { Row } from './row.js';

/** An event meets every row. Parsing each key anew took three quarters of the time among 1,000. */
const inputs = /* @__PURE__ */ new WeakMap<Row, unknown>();

/** The data after one action. A rule that throws is left out. */
export function applyUpdate(
  { name, updateRules }: QuerySpec,
  action: QueryAction,
  data: unknown,
  input: unknown,
  onThrow: OnThrow,
): unknown {
  for (const { types, patch, test } of updateRules) {
    try {
      if (!types.includes(action.type) || !test(action, input)) continue;
      const next = patch(data, action, input);
      if (next === undefined && data !== undefined)
        throw mistake(
          `the patch for "${action.type}" to return the changed data of "${name}"`,
          next,
        );
      data = next;
    } catch (error) {
      onThrow(error);
    }
  }
  return data;
}

/** The row with the action applied beneath its patches. */
export function updated(spec: QuerySpec, action: QueryAction, row: Row, onThrow: OnThrow): Row {
  if (!row.hasData) return row;
  let input = inputs.get(row);
  if (input === undefined) inputs.set(row, (input = inputOf(row.key)));
  const before = baseOf(row);
  const data = applyUpdate(spec, action, before, input, onThrow);
  if (data === before) return row;
  const next = withPatches(row, data, row.patched?.writes ?? [], onThrow);
  return next.entry === row.entry && !row.patched ? row : next;
}

/** Whether an `updatedBy` takes this action for the entry with this input. */
export function isUpdateFor(
  { updateRules }: QuerySpec,
  action: QueryAction,
  input: unknown,
): boolean {
  try {
    return updateRules.some(
      ({ types, test }) => types.includes(action.type) && test(action, input),
    );
  } catch {
    // `applyUpdate` meets the same error, and has it reported.
    return false;
  }
}
