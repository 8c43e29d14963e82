import { isInit, LOAD } from '../../inner.js';
import { inputOf, keyOf } from '../input-key.js';
import { ENDINGS, isMarked, type QueryAction, type QuerySpec } from '../query-spec.js';
import { findItem, withItem } from './hash-tree.js';
import {
  concerns,
  newPatch,
  patchesWithInput,
  withMorePatches,
  withPatchesEnded,
  withPatches,
} from './patches.js';
import { EMPTY, loadSlice, mapRows, openSlice, sliceWith, type Slice } from './query-slice.js';
import { emptyRow, fetching, loadingMore, rowWith, showing, type Row } from './row.js';
import { applyUpdate, isUpdateFor, updating } from './updates.js';
import { Verdict, Verdicts } from './verdict.js';

type Handler = (slice: Slice, action: QueryAction) => Slice;

export type QueryReducer = ((slice: unknown, action: QueryAction) => unknown) & {
  readonly handlers: Readonly<Record<string, Handler>>;
  readonly verdicts: Verdicts;
};

const ignore = (): void => undefined;

/**
 * The reducer of a query, routed by its `handlers`. It keeps what is shown, and decides nothing: the
 * epic says in a verdict whether an answer lands, and which write an action belongs to.
 */
export function queryReducer(spec: QuerySpec): QueryReducer {
  const { name, writeRules, updateRules } = spec;
  const handlers = new Map<string, Handler>();
  const verdicts = new Verdicts();

  /** Several rules may hear one type. */
  function on(type: string, handler: Handler): void {
    const earlier = handlers.get(type);
    handlers.set(
      type,
      earlier ? (slice, action) => handler(earlier(slice, action), action) : handler,
    );
  }

  function changeRow(slice: Slice, input: unknown, change: (row: Row) => Row): Slice {
    const key = keyOf(input, name);
    const old = findItem(slice.rows, key) ?? emptyRow(key);
    const row = change(old);
    const isSame = row.entry === old.entry && row.patched === old.patched;
    return isSame ? slice : sliceWith(withItem(slice.rows, key, row));
  }

  function answered(row: Row, answer: unknown, { updates, patches, onThrow }: Verdict): Row {
    for (const action of updates)
      answer = applyUpdate(spec, action, answer, inputOf(row.key), onThrow);
    const { entry } = showing(row, { status: 'success', error: null });
    return withPatches(rowWith(row, entry, true), answer, patches, onThrow);
  }

  for (const kind of ['put', ...ENDINGS]) {
    on(`${name}/${kind}`, (slice, action) =>
      changeRow(slice, action.meta?.input, (old) => {
        const { payload } = action;
        const verdict = verdicts.of(action) ?? guess(kind, old);
        const { lands, patches, onThrow } = verdict;
        let row = old;
        if (kind === 'put' || kind === 'success')
          row = lands ? answered(row, payload, verdict) : row;
        else row = withPatchesEnded(row, patches, false, onThrow);
        if (kind === 'failure' && lands)
          row = showing(row, { status: 'failure', error: payload ?? null });
        return loadingMore(
          fetching(row, verdict.isFetching),
          old.entry.isLoadingMore && !verdict.endsMore,
        );
      }),
    );
  }
  on(`${name}/request`, (slice, { payload }) =>
    changeRow(slice, payload, (row) => fetching(row, true)),
  );
  for (const kind of ['watch', 'unwatch', 'refetch', 'cancel']) {
    // These change no row. A bad input is refused here, so that `dispatch` throws.
    on(`${name}/${kind}`, (slice, { payload }) => (keyOf(payload, name), slice));
  }
  if (spec.idOf) {
    on(`${name}/more`, (slice, action) =>
      isMarked(action, name)
        ? changeRow(slice, action.payload, (row) => loadingMore(row, true))
        : slice,
    );
  }
  on(`${name}/remove`, (slice, action) => {
    if (!isMarked(action, name)) return slice;
    // A removed row keeps nothing but whether a read is in flight.
    const forget = ({ key, entry }: Row): Row => fetching(emptyRow(key), entry.isFetching);
    return action.payload === undefined
      ? mapRows(slice, forget)
      : changeRow(slice, action.payload, forget);
  });

  for (const type of new Set(updateRules.flatMap(({ types }) => types))) {
    on(type, (slice, action) =>
      mapRows(slice, updating(spec, action, verdicts.of(action)?.onThrow ?? ignore)),
    );
  }

  for (const request of new Set(writeRules.map((rule) => rule.request))) {
    const rules = writeRules.filter((rule) => rule.request === request);
    on(`${request}/request`, (slice, action) => {
      const input = action.payload;
      const patches =
        verdicts.of(action)?.patches ??
        rules.map((rule) => newPatch({ rule, write: { input, isQueued: false } }));
      return mapRows(slice, (row) => {
        const own = patches.filter((patch) => row.hasData && concerns(patch, row.key));
        return own.length ? withMorePatches(row, own) : row;
      });
    });
    for (const ending of ENDINGS) {
      on(`${request}/${ending}`, (slice, action) => {
        const verdict = verdicts.of(action);
        return mapRows(slice, (row) => {
          if (!row.patched) return row;
          const patches = verdict?.patches ?? patchesWithInput(row, rules, action.meta?.input);
          // A reply that an `updatedBy` has just applied takes the patch's place.
          const isKept = ending === 'success' && !isUpdateFor(spec, action, inputOf(row.key));
          return withPatchesEnded(row, patches, isKept, verdict?.onThrow ?? ignore);
        });
      });
    }
  }

  const reducer = (slice: unknown = EMPTY, action: QueryAction): unknown => {
    const handler = handlers.get(action.type);
    if (handler) return handler(openSlice(slice), action);
    return action.type === LOAD || isInit(action) ? loadSlice(slice) : slice;
  };
  return Object.assign(reducer, { handlers: Object.fromEntries(handlers), verdicts });
}

/**
 * The verdict on a `put` or an ending that the epic hasn't judged, worked out from the row alone.
 */
function guess(kind: string, { patched, entry }: Row): Verdict {
  const verdict = new Verdict();
  verdict.lands = kind !== 'aborted' && !patched;
  verdict.isFetching = kind === 'put' && entry.isFetching;
  verdict.endsMore = kind !== 'put';
  return verdict;
}
