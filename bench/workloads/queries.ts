import assert from 'node:assert/strict';
import { configureStore } from '@reduxjs/toolkit';
import { createApi, fakeBaseQuery } from '@reduxjs/toolkit/query';
import { notifyManager, QueryClient, QueryObserver } from '@tanstack/query-core';
import { createRuntime } from 'epic-runtime';
import { defineQuery, watchQuery } from 'epic-runtime/query';
import { median, timeIt } from '../time-it';

interface Item {
  readonly id: number;
  readonly version: number;
}

/** One cache, whose entries are read with the same function. */
interface Cache {
  /** Calls `onData` with each new data of an entry. Returns the undo. */
  watch(id: number, onData: (item: Item) => void): () => void;
  put(item: Item): void;
  refetch(id: number): void;
}

type Read = (id: number) => Promise<Item>;

/** Gives a watcher of entries only the data that is new to it. */
function whenNew(onData: (item: Item) => void): (entry: { data?: Item | undefined }) => void {
  let last: Item | undefined;
  return ({ data }) => {
    if (data && data !== last) onData((last = data));
  };
}

const caches = {
  'epic-runtime'(read: Read, keepFor: number): Cache {
    const item = defineQuery({ name: 'item', work: read, keepFor });
    const runtime = createRuntime({ modules: [item] });
    return {
      watch(id, onData) {
        const watching = watchQuery(runtime, item, id).subscribe(whenNew(onData));
        return () => watching.unsubscribe();
      },
      put: (next) => runtime.dispatch(item.put(next, next.id)),
      refetch: (id) => runtime.dispatch(item.refetch(id)),
    };
  },

  'RTK Query'(read: Read, keepFor: number): Cache {
    const api = createApi({
      baseQuery: fakeBaseQuery(),
      keepUnusedDataFor: keepFor / 1000,
      endpoints: (build) => ({
        item: build.query<Item, number>({ queryFn: async (id) => ({ data: await read(id) }) }),
      }),
    });
    const store = configureStore({
      reducer: { api: api.reducer },
      middleware: (defaults) => defaults().concat(api.middleware),
      // Its default waits for a frame before it notifies, which would be timed too.
      enhancers: (defaults) => defaults({ autoBatch: { type: 'tick' } }),
    });
    const { initiate, select } = api.endpoints.item;
    return {
      // As its hooks do, each watcher has a subscription to the store and a memoised selector.
      watch(id, onData) {
        const [selector, tell] = [select(id), whenNew(onData)];
        const stop = store.subscribe(() => tell(selector(store.getState())));
        const query = store.dispatch(initiate(id));
        return () => {
          stop();
          query.unsubscribe();
        };
      },
      put: (next) => store.dispatch(api.util.updateQueryData('item', next.id, () => next)),
      refetch: (id) => void store.dispatch(initiate(id, { forceRefetch: true, subscribe: false })),
    };
  },

  'TanStack Query'(read: Read, gcTime: number): Cache {
    // Its default waits for a timer before it notifies, which would be timed too.
    notifyManager.setScheduler(queueMicrotask);
    const client = new QueryClient({ defaultOptions: { queries: { gcTime, staleTime: 60_000 } } });
    const observers = new Map<number, { refetch(): unknown }>();
    return {
      watch(id, onData) {
        const observer = new QueryObserver(client, { queryKey: [id], queryFn: () => read(id) });
        const stop = observer.subscribe(whenNew(onData));
        observers.set(id, observer);
        return () => {
          stop();
          observers.delete(id);
        };
      },
      put: (next) => client.setQueryData([next.id], next),
      refetch: (id) => void observers.get(id)?.refetch(),
    };
  },
};

export type Library = keyof typeof caches;

interface Job {
  readonly library: Library;
  readonly entries: number;
}

/** A cache whose entries are all watched and loaded. `heard` waits for so many more answers. */
async function load({ library, entries }: Job) {
  let version = 0;
  const cache = caches[library]((id) => Promise.resolve({ id, version: ++version }), Infinity);
  let due = 0;
  let done = (): void => undefined;
  const heard = (count: number): Promise<void> =>
    new Promise((resolve) => {
      due = count;
      done = resolve;
    });

  const loaded = heard(entries);
  for (let id = 0; id < entries; id++) {
    cache.watch(id, (item) => {
      assert(item.id === id && due > 0);
      if (!--due) done();
    });
  }
  await loaded;
  return { cache, heard };
}

/** Milliseconds from watching the first entry until every watcher has its data. */
export async function loadAll(job: Job): Promise<number> {
  for (let n = 0; n < 10; n++) await load({ ...job, entries: 200 });
  const times: number[] = [];
  for (const start = performance.now(); times.length < 15 && performance.now() - start < 2000;) {
    const before = performance.now();
    await load(job);
    times.push(performance.now() - before);
    await new Promise(setImmediate);
  }
  return median(times);
}

/** As `loadAll`, or the same for a refetch of each entry, the first time that the process does it. */
export async function firstTime(job: Job & { readonly of: 'load' | 'refetch' }): Promise<number> {
  const loaded = job.of === 'refetch' ? await load(job) : undefined;
  await new Promise(setImmediate);
  const start = performance.now();
  if (loaded) {
    const refetched = loaded.heard(job.entries);
    for (let id = 0; id < job.entries; id++) loaded.cache.refetch(id);
    await refetched;
  } else {
    await load(job);
  }
  return performance.now() - start;
}

/** Microseconds from a `put` or a `refetch` of one entry until its watcher has the new data. */
export async function updateOne(job: Job & { readonly by: 'put' | 'refetch' }): Promise<number> {
  const { cache, heard } = await load(job);
  let updates = 0;
  return timeIt(async (count) => {
    for (let n = 0; n < count; n++) {
      const id = (++updates * 7919) % job.entries;
      const updated = heard(1);
      if (job.by === 'put') cache.put({ id, version: -updates });
      else cache.refetch(id);
      await updated;
    }
  });
}

/** Kilobytes of heap that are left once so many inputs were watched, loaded, left and have expired. */
export async function leftOver({ library, entries }: Job): Promise<number> {
  const cache = caches[library]((id) => Promise.resolve({ id, version: 0 }), 1);
  const visit = async (id: number): Promise<void> => {
    let stop = (): void => undefined;
    await new Promise((resolve) => (stop = cache.watch(id, resolve)));
    stop();
  };
  async function heapAfter(from: number, count: number): Promise<number> {
    for (let id = from; id < from + count; id += 100) {
      await Promise.all(Array.from({ length: 100 }, (_, n) => visit(id + n)));
      await new Promise(setImmediate);
    }
    await new Promise((resolve) => setTimeout(resolve, 50));
    await visit(-1);
    globalThis.gc?.();
    return process.memoryUsage().heapUsed;
  }
  // The first inputs leave compiled code, which is no growth.
  const before = await heapAfter(entries, 5000);
  return ((await heapAfter(0, entries)) - before) / 1000;
}
