// How the patches of optimistic writes lie on a row's data.
import { mistake } from '../../base/mistake.js';
import { shareEqual } from '../../base/share-equal.js';
import { inputOf } from '../input-key.js';
import type { WriteRule } from '../query-spec.js';
import { showing, type Patch, type Row } from './row.js';

interface PatchSource {
  readonly rule: WriteRule;
  readonly write: { readonly input: unknown; readonly isQueued: boolean };
}

/** Takes what a patch threw. The patch is then left out. */
export type OnThrow = (error: unknown, patch?: Patch) => void;

/** Beside the slices and not in them: a write's input may be a `File`, or a secret. */
const sources = /* @__PURE__ */ new WeakMap<Patch, PatchSource>();

export function newPatch(source: PatchSource, isDone = false): Patch {
  const patch = { isDone };
  sources.set(patch, source);
  return patch;
}

function sourceOf(patch: Patch): PatchSource {
  return sources.get(patch) as PatchSource;
}

/** Whether the patch is that of a write in an outbox, which hasn't ended. */
export function isQueued(patch: Patch): boolean {
  return !patch.isDone && sourceOf(patch).write.isQueued;
}

export function concerns(patch: Patch, key: string): unknown {
  const { rule, write } = sourceOf(patch);
  return rule.test(write.input, inputOf(key));
}

/** The server's data, beneath any patches. */
export function baseOf(row: Row): unknown {
  return (row.patched ?? row.entry).data;
}

/** The row with more patches on top. Without `onThrow`, it throws what a patch throws. */
export function withMorePatches(row: Row, more: readonly Patch[], onThrow?: OnThrow): Row {
  const shown = applyAll(more, row.entry.data, row.key, onThrow);
  return laid(row, baseOf(row), row.patched?.writes.concat(more) ?? more, shown);
}

/** The row with this data beneath these patches. */
export function withPatches(
  row: Row,
  data: unknown,
  patches: readonly Patch[],
  onThrow: OnThrow,
): Row {
  return laid(row, data, patches, applyAll(patches, data, row.key, onThrow));
}

/** The row once a patch's write has ended. A patch that is kept stays in its place among the others. */
export function withPatchEnded(row: Row, patch: Patch, isKept: boolean, onThrow: OnThrow): Row {
  const at = row.patched?.writes.indexOf(patch) ?? -1;
  if (!row.patched || at < 0) return row;
  const { data } = row.patched;
  const left = row.patched.writes.slice();
  if (isKept) left[at] = newPatch(sourceOf(patch), true);
  else left.splice(at, 1);
  const shown = isKept ? row.entry.data : applyAll(left, data, row.key, onThrow);

  // What is stored is the data beneath the patches, and that mustn't lack a write that is done.
  const first = left.findIndex(({ isDone }) => !isDone);
  if (first < 0) return laid(row, shown, [], shown);
  return laid(row, applyAll(left.splice(0, first), data, row.key, onThrow), left, shown);
}

function laid(row: Row, data: unknown, writes: readonly Patch[], shown: unknown): Row {
  const patched = writes.length ? { data, writes } : null;
  return { ...showing(row, { data: shareEqual(row.entry.data, shown) }), patched };
}

function applyAll(
  patches: readonly Patch[],
  data: unknown,
  key: string,
  onThrow: OnThrow | undefined,
): unknown {
  for (const patch of patches) {
    const { rule, write } = sourceOf(patch);
    try {
      const next = rule.patch(data, write.input, inputOf(key));
      if (next === undefined && data !== undefined)
        throw mistake(`the patch for "${rule.request}" to return the changed data`, next);
      data = next;
    } catch (error) {
      if (!onThrow) throw error;
      onThrow(error, patch);
    }
  }
  return data;
}
