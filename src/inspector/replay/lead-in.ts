// Brings the runtime of a copied test to where the app stood when the recording began.
import type { Action } from 'redux';
import { inputOf, keyOf } from '../../query/input-key.js';
import { baseOf } from '../../query/slice/patches.js';
import { quote } from '../../testing/marbles/to-marbles.js';
import { isQuerySlice, rowsOf } from '../text/query-rows.js';
import type { Script } from './script.js';
import type { Take } from './take.js';

/** An entry is made no older than this, since the epics' intervals run through the whole lead-in. */
const OLDEST_MS = 600_000;

export interface LeadIn {
  readonly slices: ReadonlyMap<string, unknown>;
  /** Each action with how long before the recording it is dispatched, the earliest first. */
  readonly actions: readonly (readonly [age: number, action: Action])[];
  readonly notes: readonly string[];
}

export function leadInOf(take: Take, script: Script): LeadIn {
  const { store } = script;
  const log = take.logOf(store);
  const state = take.start.states.find((each) => each.store === store)?.state;
  const slices = new Map([...log.slices, ...Object.entries(Object(state) as object)]);
  const actions: [number, Action][] = [];
  const notes: string[] = [];
  const seen = take.start.queryEntries.filter((entry) => entry.store === store);

  // Preloaded data is stale, and a watch would read it again. Fresh data has to come by `put`.
  for (const name of new Set([...slices.keys(), ...log.rows.keys()])) {
    if (!isQuerySlice(slices.get(name)) && !log.rows.has(name)) continue;
    const rows = [...rowsOf(slices.get(name)), ...(log.rows.get(name)?.values() ?? [])];
    const stale = new Map<string, object>();
    for (const row of rows.filter(({ hasData }) => hasData)) {
      const { key } = row;
      const entry = seen.find(({ module, input }) => module === name && input === key);
      const isFresh = entry?.watchers || isWatchedWithNoRead(script, name, key);
      const meta = { input: inputOf(key) };
      const put = { type: `${name}/put`, payload: baseOf(row), meta };
      if (isFresh) actions.push([ageOf(entry?.readAt), put]);
      else stale.set(key, { key, hasData: true, entry: { data: baseOf(row) } });
    }
    if (stale.size) slices.set(name, { '~query': 1, rows: [...stale.values()] });
    else slices.delete(name);
  }

  for (const { module, input, watchers, status, readAt, data } of seen) {
    const watch = { type: `${module}/watch`, ...(input && { payload: inputOf(input) }) };
    for (let n = 0; n < watchers; n++)
      actions.push([data === undefined ? 1 : ageOf(readAt), watch]);
    if (watchers && status === 'failure') {
      notes.push(`the failure that ${quote(`${module} ${input}`)} showed at the start`);
    }
  }

  // The outbox makes its slice from the writes that are dispatched again here.
  if (take.start.writes.some((write) => write.store === store)) slices.delete('outbox');
  for (const { request } of take.earlier) {
    if (request.store === store && request.action) actions.push([1, request.action]);
  }
  return { slices, actions: actions.sort(([a], [b]) => b - a), notes };

  function ageOf(readAt = take.time): number {
    return Math.min(OLDEST_MS, Math.max(2, take.time - readAt));
  }
}

function isWatchedWithNoRead({ entries }: Script, name: string, key: string): boolean {
  const watch = entries.find(
    ({ action }) =>
      action.type === `${name}/watch` &&
      keyOf((action as { payload?: unknown }).payload, name) === key,
  );
  const isRead = entries.some(
    ({ action, cause }) => action.type === `${name}/request` && cause === watch?.id,
  );
  return watch !== undefined && !isRead;
}
