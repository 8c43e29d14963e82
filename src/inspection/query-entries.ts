import type { Kernel } from '../kernel/kernel.js';
import { key } from '../kernel/key.js';
import type { SeenQueryEntry } from './inspection-types.js';

interface Row {
  readonly entry: Pick<SeenQueryEntry, 'status' | 'data' | 'error' | 'isFetching'>;
  readonly patched: SeenQueryEntry['patched'];
}

/** What is read here of what `epic-runtime/query` keeps for a query, which declares that it fits. */
export interface InspectableQuery {
  readonly watches: ReadonlyMap<string, { readonly count: number }>;
  readonly scheduler?:
    | {
        readonly entries: ReadonlyMap<string, unknown>;
        rowOf(key: string): Row | undefined;
        isStale(key: string): boolean;
        cycleOf(key: string): { readonly endedAt?: number | undefined };
      }
    | undefined;
}

const QUERIES = key<ReadonlyMap<string, InspectableQuery>>('queries');

/** Whether the module of this name is a query that is running. */
export function isQueryIn(kernel: Kernel, module: string): boolean {
  return Boolean(kernel.feature(QUERIES)?.get(module)?.scheduler);
}

/** The entries of all loaded queries that are watched or hold something. */
export function queryEntriesIn(kernel: Kernel, store: string): SeenQueryEntry[] {
  const seen: SeenQueryEntry[] = [];
  for (const [module, { watches, scheduler }] of kernel.feature(QUERIES) ?? []) {
    if (!scheduler) continue;
    for (const input of scheduler.entries.keys()) {
      const row = scheduler.rowOf(input);
      const watchers = watches.get(input)?.count ?? 0;
      if (!row && !watchers) continue;
      seen.push({
        store,
        module,
        input,
        status: row?.entry.status ?? 'idle',
        data: row?.entry.data,
        error: row?.entry.error,
        isFetching: row?.entry.isFetching ?? false,
        watchers,
        isStale: scheduler.isStale(input),
        patches: row?.patched?.writes.length ?? 0,
        patched: row?.patched ?? null,
        readAt: scheduler.cycleOf(input).endedAt,
      });
    }
  }
  return seen;
}
