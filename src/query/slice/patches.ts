// How the patches of optimistic writes lie on a row's data.
import { mistake } from '../../base/mistake.js';
import { isEqual, shareEqual } from '../../base/share-equal.js';
import { inputOf } from '../input-key.js';
import type { WriteRule } from '../query-spec.js';
import { rowWith, showing, type Patch, type Row } from './row.js';

interface PatchSource {
  readonly rule: WriteRule;
  readonly write: {
    readonly input: unknown;
    readonly isQueued: boolean;
    readonly isMissed?: boolean;
  };
}

/** Takes what a patch threw. The patch is then left out. */
export type OnThrow = (error: unknown, patch?: Patch) => void;

/**
 * Each patch's rule and write. They are kept out of the state, since an input may be a `File` or a
 * secret.
 */
const sources = /* @__PURE__ */ new WeakMap<Patch, PatchSource>();

export function newPatch(source: PatchSource, isDone = false): Patch {
  const patch = { isDone };
  sources.set(patch, source);
  return patch;
}

function sourceOf(patch: Patch): PatchSource {
  return sources.get(patch) as PatchSource;
}

/** For the inspector. A patch that the package's other build made has no source here. */
export function findSource(patch: Patch): PatchSource | undefined {
  return sources.get(patch);
}

/** Whether the patch belongs to a write that is in an outbox and hasn't ended. */
export function isQueued(patch: Patch): boolean {
  return !patch.isDone && sourceOf(patch).write.isQueued && !isMissed(patch);
}

/** Whether the patch's write has ended in another tab, with a result that this tab doesn't know. */
export function isMissed(patch: Patch): boolean {
  return Boolean(sourceOf(patch).write.isMissed);
}

export function concerns(patch: Patch, key: string): unknown {
  const { rule, write } = sourceOf(patch);
  return rule.test(write.input, inputOf(key));
}

/**
 * Finds the patches of an ending that has no job: for each rule, the row's oldest patch whose write
 * has an equal input.
 */
export function patchesWithInput(row: Row, rules: readonly WriteRule[], input: unknown): Patch[] {
  const isOf = (patch: Patch, own: WriteRule): boolean => {
    const { rule, write } = sourceOf(patch);
    return !patch.isDone && rule === own && isEqual(write.input, input);
  };
  return rules.flatMap((rule) => row.patched?.writes.find((patch) => isOf(patch, rule)) ?? []);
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

/** The row once these patches' writes have ended. A patch that is kept stays in its place. */
export function withPatchesEnded(
  row: Row,
  patches: readonly Patch[],
  isKept: boolean,
  onThrow: OnThrow,
): Row {
  const ended = new Set(patches);
  if (!row.patched?.writes.some((patch) => ended.has(patch))) return row;
  const { data, writes } = row.patched;
  const left = isKept
    ? writes.map((patch) => (ended.has(patch) ? newPatch(sourceOf(patch), true) : patch))
    : writes.filter((patch) => !ended.has(patch));
  const shown = isKept ? row.entry.data : applyAll(left, data, row.key, onThrow);

  // Persistence stores the data beneath the patches, and that data mustn't lack a finished write.
  // So the finished patches at the front are merged into it.
  const first = left.findIndex(({ isDone }) => !isDone);
  if (first < 0) return laid(row, shown, [], shown);
  return laid(row, applyAll(left.splice(0, first), data, row.key, onThrow), left, shown);
}

function laid(row: Row, data: unknown, writes: readonly Patch[], shown: unknown): Row {
  const patched = writes.length ? { data, writes } : null;
  const { entry } = showing(row, { data: shareEqual(row.entry.data, shown) });
  return rowWith(row, entry, row.hasData, patched);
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
        throw mistake(
          `the patch for "${rule.request}" to return the changed data of "${rule.query}"`,
          next,
        );
      data = next;
    } catch (error) {
      if (!onThrow) throw error;
      onThrow(error, patch);
    }
  }
  return data;
}
