import type { Kernel } from '../kernel/kernel.js';
import { key } from '../kernel/key.js';
import type { SeenQueryEntry } from './inspection-types.js';

interface Usage {
  readonly key: string;
  readonly watchers: number;
}

interface Row {
  readonly entry: Pick<SeenQueryEntry, 'status' | 'data' | 'error' | 'isFetching'>;
  readonly patched: { readonly writes: readonly unknown[] } | null;
}

/** What is read here of the registry that `epic-runtime/query` keeps, which declares that it fits. */
export interface InspectableQueries {
  readonly byName: ReadonlyMap<
    string,
    {
      readonly usages: { readonly all: ReadonlyMap<string, Usage> };
      readonly run:
        | {
            rowOf(key: string): Row | undefined;
            readonly scheduler: { isStale(usage: Usage): boolean };
          }
        | undefined;
    }
  >;
}

const QUERIES = key<InspectableQueries>('queries');

/** The entries of all loaded queries that are watched or hold something. */
export function queryEntriesIn(kernel: Kernel, store: string): SeenQueryEntry[] {
  const seen: SeenQueryEntry[] = [];
  for (const [module, { usages, run }] of kernel.feature(QUERIES)?.byName ?? []) {
    for (const usage of usages.all.values()) {
      const { key: input, watchers } = usage;
      const row = run?.rowOf(input);
      if (!run || !(row ?? watchers)) continue;
      seen.push({
        store,
        module,
        input,
        status: row?.entry.status ?? 'idle',
        data: row?.entry.data,
        error: row?.entry.error,
        isFetching: row?.entry.isFetching ?? false,
        watchers,
        isStale: run.scheduler.isStale(usage),
        patches: row?.patched?.writes.length ?? 0,
      });
    }
  }
  return seen;
}
