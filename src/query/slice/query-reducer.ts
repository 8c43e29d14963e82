import { isInit, LOAD } from '../../inner.js';
import { keyOf } from '../input-key.js';
import { ENDINGS, type QueryAction, type QuerySpec } from '../query-spec.js';
import { findItem, withItem } from './hash-tree.js';
import { concerns, withMorePatches, withPatchEnded, withPatches, type OnThrow } from './patches.js';
import { EMPTY, loadSlice, mapRows, openSlice, sliceWith, type Slice } from './query-slice.js';
import { emptyRow, fetching, showing, type Row } from './row.js';
import { Verdicts, type Verdict } from './verdict.js';

type Handler = (slice: Slice, action: QueryAction, verdict: Verdict | undefined) => Slice;

export type QueryReducer = ((slice: unknown, action: QueryAction) => unknown) & {
  readonly handlers: Readonly<Record<string, Handler>>;
  readonly verdicts: Verdicts;
};

/**
 * The reducer of a query, routed by its `handlers`. It keeps what is shown, and decides nothing: the
 * epic says in a verdict whether an answer lands, and which write an action belongs to.
 */
export function queryReducer({ name, writeRules }: QuerySpec): QueryReducer {
  const handlers = new Map<string, Handler>();
  const verdicts = new Verdicts();

  function onRow(kind: string, change: (row: Row, payload: unknown, given: Verdict) => Row): void {
    handlers.set(`${name}/${kind}`, (slice, { payload, meta }, verdict) => {
      const key = keyOf(kind === 'request' ? payload : meta?.input, name);
      const old = findItem(slice.rows, key);
      // `hydrate` and a closed page's rescue note bring actions that have no verdict.
      verdict ??= {
        isDropped: Boolean(old?.patched),
        isFetching: kind === 'put' && Boolean(old?.entry.isFetching),
        patches: [],
        thrown: [],
      };
      const row = verdict.isDropped
        ? (old ?? emptyRow(key))
        : change(old ?? emptyRow(key), payload, verdict);
      const next = fetching(row, kind === 'request' || Boolean(verdict.isFetching));
      const isSame = next.entry === old?.entry && next.patched === old.patched;
      return isSame ? slice : sliceWith(withItem(slice.rows, key, next));
    });
  }

  const answered = (row: Row, data: unknown, verdict: Verdict): Row => {
    const shown = showing(row, { status: 'success', error: null, isFetching: verdict.isFetching });
    return withPatches({ ...shown, hasData: true }, data, verdict.patches, onThrowOf(verdict));
  };
  onRow('request', (row) => row);
  onRow('success', answered);
  onRow('put', answered);
  onRow('failure', (row, error = null) => showing(row, { status: 'failure', error }));
  onRow('aborted', (row) => row);
  for (const kind of ['watch', 'unwatch', 'refetch', 'cancel']) {
    // These change no row. A bad input is refused here, so that `dispatch` throws.
    handlers.set(`${name}/${kind}`, (slice, { payload }) => (keyOf(payload, name), slice));
  }

  for (const { request } of writeRules) {
    handlers.set(`${request}/request`, (slice, _, verdict) =>
      mapRows(slice, (row) => {
        const own = verdict?.patches.filter((patch) => row.hasData && concerns(patch, row.key));
        return own?.length ? withMorePatches(row, own) : row;
      }),
    );
    for (const ending of ENDINGS) {
      handlers.set(`${request}/${ending}`, (slice, _, verdict) =>
        verdict
          ? writeEnded(slice, verdict.patches, ending === 'success', onThrowOf(verdict))
          : slice,
      );
    }
  }

  const reducer = (slice: unknown = EMPTY, action: QueryAction): unknown => {
    const handler = handlers.get(action.type);
    if (handler) return handler(openSlice(slice), action, verdicts.of(action));
    return action.type === LOAD || isInit(action) ? loadSlice(slice) : slice;
  };
  return Object.assign(reducer, { handlers: Object.fromEntries(handlers), verdicts });
}

/** Keeps or takes back a write's patches. */
export function writeEnded(
  slice: Slice,
  patches: Verdict['patches'],
  isKept: boolean,
  onThrow: OnThrow,
): Slice {
  return mapRows(slice, (row) =>
    patches.reduce((next, patch) => withPatchEnded(next, patch, isKept, onThrow), row),
  );
}

function onThrowOf({ thrown }: Verdict): OnThrow {
  return (...failure) => thrown.push(failure);
}
