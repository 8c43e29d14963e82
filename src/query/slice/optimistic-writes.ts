import { mistake } from '../../base/mistake.js';
import { inputOf } from '../input-key.js';
import { shareEqual } from '../../base/share-equal.js';
import { findItem, itemsOf, withItem } from './hash-tree.js';
import { sliceWith, type Slice } from './query-slice.js';
import { showing, type Row, type Write } from './row.js';

/** One call of `changedBy`. */
export interface WriteRule {
  /** The name of the request. */
  readonly request: string;
  readonly patch: (data: unknown, written: unknown, input: unknown) => unknown;
  readonly test: (written: unknown, input: unknown) => unknown;
}

interface WriteDetails {
  readonly rule: WriteRule;
  readonly written: unknown;
  /** The rows that it has patched. */
  readonly keys: string[];
}

/** Beside the slices and not in them: a write's input may be a `File`, or a secret. */
const details = /* @__PURE__ */ new WeakMap<Write, WriteDetails>();

/** What a patch threw as this slice was made, when it was applied again after another had failed. */
export const patchFailures = /* @__PURE__ */ new WeakMap<Slice, unknown>();

export function detailsOf(write: Write): WriteDetails {
  return details.get(write) as WriteDetails;
}

/** Lists a write, even one that patches nothing, so that its ending isn't taken for an equal one's. */
export function withWrite(slice: Slice, rule: WriteRule, written: unknown): Slice {
  const write: Write = { request: rule.request };
  details.set(write, { rule, written, keys: [] });
  return sliceWith(slice.rows, [...slice.writes, write]);
}

/** Has a write, by default the newest, patch those of the rows that have data and that it concerns. */
export function withPatches(
  slice: Slice,
  write = slice.writes.at(-1) as Write,
  among: readonly (Row | undefined)[] = itemsOf(slice.rows),
): Slice {
  const { rule, written, keys } = detailsOf(write);
  let { rows } = slice;
  for (const row of among) {
    if (!row?.hasData || !rule.test(written, inputOf(row.key))) continue;
    keys.push(row.key);
    const { data, writes } = row.patched ?? { data: row.entry.data, writes: [] };
    rows = withItem(rows, row.key, {
      ...withShown(row, applyPatch(write, row.entry.data, row.key)),
      ignoresRead: true,
      patched: { data, writes: [...writes, write] },
    });
  }
  return rows === slice.rows ? slice : sliceWith(rows, slice.writes);
}

/** Whether this is that rule's write of that very input. */
export function isWriteOf(write: Write, rule: WriteRule, input: unknown): boolean {
  const { rule: own, written } = detailsOf(write);
  return own === rule && Object.is(written, input);
}

/** Keeps or takes back the write's patches. After a row's last write, what it shows is its data. */
export function writeEnded(
  slice: Slice,
  rule: WriteRule,
  written: unknown,
  succeeded: boolean,
): Slice {
  const write =
    slice.writes.find((each) => isWriteOf(each, rule, written)) ??
    slice.writes.find((each) =>
      isWriteOf(each, rule, shareEqual(detailsOf(each).written, written)),
    );
  if (!write) return slice;

  const pending = slice.writes.filter((each) => each !== write);
  let failure: { readonly error: unknown } | undefined;
  let { rows } = slice;
  for (const key of detailsOf(write).keys) {
    let row = findItem(rows, key);
    if (!row?.patched) continue;
    let { data, writes } = row.patched;
    if (!succeeded) {
      writes = writes.filter((each) => each !== write);
      for (const each of writes) {
        try {
          data = applyPatch(each, data, key);
        } catch (error) {
          // That write is under way already, and this ending has to reach the other reducers.
          failure = { error };
        }
      }
      row = withShown(row, data);
    }
    const isHeld = writes.some((each) => pending.includes(each));
    rows = withItem(rows, key, {
      ...row,
      ignoresRead: isHeld || row.entry.isFetching,
      patched: isHeld ? { data: row.patched?.data, writes } : null,
    });
  }
  const next = sliceWith(rows, pending);
  if (failure) patchFailures.set(next, failure.error);
  return next;
}

function applyPatch(write: Write, data: unknown, key: string): unknown {
  const { rule, written } = detailsOf(write);
  const next = rule.patch(data, written, inputOf(key));
  if (next !== undefined || data === undefined) return next;
  throw mistake(`the patch for "${write.request}" to return the changed data`, next);
}

function withShown(row: Row, data: unknown): Row {
  return showing(row, { data: shareEqual(row.entry.data, data) });
}
