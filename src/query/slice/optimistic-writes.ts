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
  readonly keys: Set<string>;
  /** Whether it has been seen in an outbox. It is `broken` once its patch has thrown there. */
  queued?: 'yes' | 'broken';
}

type OnThrow = (error: unknown, write: Write) => unknown;

/** Beside the slices and not in them: a write's input may be a `File`, or a secret. */
const details = /* @__PURE__ */ new WeakMap<Write, WriteDetails>();

/** What a patch threw as this slice was made, when it was applied again after another had failed. */
export const patchFailures = /* @__PURE__ */ new WeakMap<Slice, unknown>();

export function detailsOf(write: Write): WriteDetails {
  return details.get(write) as WriteDetails;
}

export function newWrite(rule: WriteRule, written: unknown): Write {
  const write: Write = { request: rule.request };
  details.set(write, { rule, written, keys: new Set() });
  return write;
}

/** Whether this is that rule's write of that very input. */
export function isWriteOf(write: Write, rule: WriteRule, input: unknown): boolean {
  const { rule: own, written } = detailsOf(write);
  return own === rule && Object.is(written, input);
}

/** Patches the rows that have data and that the write concerns. */
export function writeBegun(slice: Slice, rule: WriteRule, written: unknown): Slice {
  const concerned = itemsOf(slice.rows).filter(
    ({ key, hasData }) => hasData && rule.test(written, inputOf(key)),
  );
  // It is listed even if it patches nothing, so that its ending isn't taken for an equal write's.
  const write = newWrite(rule, written);

  let { rows } = slice;
  for (const row of concerned) {
    const { data, writes } = row.patched ?? { data: row.entry.data, writes: [] };
    rows = withItem(rows, row.key, {
      ...withShown(row, applyPatch(write, row.entry.data, row.key)),
      ignoresRead: true,
      patched: { data, writes: [...writes, write] },
    });
  }
  return sliceWith(rows, [...slice.writes, write]);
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
  // That write is under way already, and this ending has to reach the other reducers.
  const onThrow = (error: unknown): unknown => (failure = { error });
  for (const key of detailsOf(write).keys) {
    const row = findItem(rows, key);
    if (!row?.patched) continue;
    const { data, writes } = row.patched;
    let next = row;
    if (!succeeded) {
      next = withPatches(
        row,
        writes.filter((each) => each !== write),
        onThrow,
      );
    } else if (writes[0] === write && writes.length > 1) {
      // What is stored is the data before the patches, and that mustn't lack a write that is done.
      next = {
        ...row,
        patched: { data: applyAll([write], data, key, onThrow), writes: writes.slice(1) },
      };
    }
    rows = withItem(rows, key, heldBy(pending, next));
  }
  const next = sliceWith(rows, pending);
  if (failure) patchFailures.set(next, failure.error);
  return next;
}

/** The row with these patches in place of those that it has. One that throws is left out. */
export function withPatches(row: Row, writes: readonly Write[], onThrow: OnThrow): Row {
  const { data } = row.patched ?? row.entry;
  return { ...withShown(row, applyAll(writes, data, row.key, onThrow)), patched: { data, writes } };
}

/** A row takes no answer while any of its writes is pending. After that, what it shows is its data. */
export function heldBy(pending: readonly Write[], row: Row): Row {
  const isHeld = Boolean(row.patched?.writes.some((each) => pending.includes(each)));
  return {
    ...row,
    ignoresRead: isHeld || row.entry.isFetching,
    patched: isHeld ? row.patched : null,
  };
}

function applyAll(writes: readonly Write[], data: unknown, key: string, onThrow: OnThrow): unknown {
  return writes.reduce((before, write) => {
    try {
      return applyPatch(write, before, key);
    } catch (error) {
      onThrow(error, write);
      return before;
    }
  }, data);
}

function applyPatch(write: Write, data: unknown, key: string): unknown {
  const { rule, written, keys } = detailsOf(write);
  keys.add(key);
  const next = rule.patch(data, written, inputOf(key));
  if (next !== undefined || data === undefined) return next;
  throw mistake(`the patch for "${write.request}" to return the changed data`, next);
}

function withShown(row: Row, data: unknown): Row {
  return showing(row, { data: shareEqual(row.entry.data, data) });
}
