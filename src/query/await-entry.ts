import { Subscription } from 'rxjs';
import { namedError } from '../base/mistake.js';
import { addTo, removeFrom, type Kernel, type Sink } from '../inner.js';
import type { LoadOptions, QueryEntry } from './query-types.js';
import { registerQuery } from './run/query-registry.js';
import { hasData } from './slice/row.js';

export interface AwaitOptions extends LoadOptions {
  /**
   * Milliseconds for which the loaded data is kept and counts as fresh, so that a component can
   * mount.
   */
  readonly grace?: number;
}

/** Watches an entry until it isn't fetching, or with `allowStale` until it has data, and gives the data. */
export function awaitEntry(
  kernel: Kernel,
  name: string,
  key: string,
  watch: (key: string, sink: Sink<QueryEntry>) => () => void,
  { rethrow, allowStale, grace }: AwaitOptions,
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const query = registerQuery(kernel, name);
    const watching = new Subscription();
    // A caller must be able to read back a write, so a read that began before the entry went stale
    // doesn't count as the answer. Nor does a read that only adds a page.
    const { reads = [], isOwed } = query.scheduler?.cycleOf(key) ?? {};
    let isOutdated = reads.length === 1 && (isOwed || reads[0]?.goal === 'more');
    let latest: QueryEntry | undefined;

    function settle(entry?: QueryEntry): void {
      if (watching.closed) return;
      const { scheduler } = query;
      const thrown = rethrow ? scheduler?.entries.get(key)?.thrown : undefined;
      if (grace && entry && hasData(entry)) scheduler?.handOver(key, grace);
      if (entry && (allowStale ? hasData(entry) : entry.status === 'success')) resolve(entry.data);
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- it is the app's
      else if (entry?.status === 'failure') reject(thrown ? thrown.value : entry.error);
      else reject(namedError('AbortError', `Loading "${name}" was aborted.`));
      kernel.observers.call(() => watching.unsubscribe());
    }

    function next(entry: QueryEntry): void {
      const isFirst = !latest;
      const hasLanded = latest?.isFetching && entry.status !== 'idle' && !isOutdated;
      const isEnough = allowStale && hasData(entry);
      latest = entry;
      if (entry.isFetching && !isEnough) return;
      isOutdated = false;
      // Under steady invalidation the next read begins within this dispatch, so settle at once.
      if (isEnough ? !isFirst : hasLanded) settle(entry);
      // Otherwise wait a microtask: by then a due read has begun, and an expired entry is gone.
      else void Promise.resolve().then(() => latest !== entry || settle(entry));
    }

    addTo(query.loads, key, watching);
    try {
      watching.add(watch(key, { next, complete: settle }));
    } finally {
      watching.add(() => removeFrom(query.loads, key, watching));
    }
  });
}
