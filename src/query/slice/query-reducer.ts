import { isInit, LOAD } from '../../inner.js';
import { keyOf } from '../input-key.js';
import { ENDINGS, RESUMED, type QueryAction, type QuerySpec } from '../query-spec.js';
import { findItem, withItem } from './hash-tree.js';
import { isWriteOf, writeBegun, writeEnded } from './optimistic-writes.js';
import { EMPTY, loadSlice, openSlice, sliceWith, type Slice } from './query-slice.js';
import {
  dataPut,
  emptyRow,
  readAborted,
  readBegun,
  readFailed,
  readSucceeded,
  type Row,
} from './row.js';

type Handler = (slice: Slice, action: QueryAction) => Slice;

export type QueryReducer = ((slice: unknown, action: QueryAction) => unknown) & {
  readonly handlers: Readonly<Record<string, Handler>>;
};

/** The reducer of a query, routed by its `handlers`. It keeps what is shown, and knows no times. */
export function queryReducer({ name, writeRules }: QuerySpec): QueryReducer {
  const handlers = new Map<string, Handler>();

  /** Several rules may hear one type. */
  function on(type: string, handler: Handler): void {
    const earlier = handlers.get(type);
    handlers.set(
      type,
      earlier ? (slice, action) => handler(earlier(slice, action), action) : handler,
    );
  }

  function onRow(kind: string, change: (row: Row, payload: unknown) => Row): void {
    on(`${name}/${kind}`, (slice, { payload, meta }) => {
      const key = keyOf(kind === 'request' ? payload : meta?.input, name);
      const old = findItem(slice.rows, key);
      const row = change(old ?? emptyRow(key), payload);
      return row === old ? slice : sliceWith(withItem(slice.rows, key, row), slice.writes);
    });
  }

  onRow('request', readBegun);
  onRow('success', readSucceeded);
  onRow('failure', readFailed);
  onRow('aborted', readAborted);
  onRow('put', dataPut);
  for (const kind of ['watch', 'unwatch', 'refetch', 'cancel']) {
    // These change no row. A bad input is refused here, so that `dispatch` throws.
    on(`${name}/${kind}`, (slice, { payload }) => (keyOf(payload, name), slice));
  }
  for (const rule of writeRules) {
    on(`${rule.request}/request`, (slice, { payload }) => writeBegun(slice, rule, payload));
    on(RESUMED, (slice, { payload }) => {
      const { request, input } = payload as { request: string; input: unknown };
      // The query may have found it in the queue already.
      const isNew = !slice.writes.some((write) => isWriteOf(write, rule, input));
      return request === rule.request && isNew ? writeBegun(slice, rule, input) : slice;
    });
    for (const ending of ENDINGS) {
      on(`${rule.request}/${ending}`, (slice, { meta }) =>
        writeEnded(slice, rule, meta?.input, ending === 'success'),
      );
    }
  }

  const reducer = (slice: unknown = EMPTY, action: QueryAction): unknown => {
    const handler = handlers.get(action.type);
    if (handler) return handler(openSlice(slice), action);
    return action.type === LOAD || isInit(action) ? loadSlice(slice) : slice;
  };
  return Object.assign(reducer, { handlers: Object.fromEntries(handlers) });
}
