import assert from 'node:assert/strict';
import {
  InfiniteQueryObserver,
  notifyManager,
  QueryClient,
  QueryObserver,
} from '@tanstack/query-core';
import { createRuntime } from 'epic-runtime';
import { defineQuery, watchQuery } from 'epic-runtime/query';
import { createAction } from 'typesafe-actions';
import { median, timeIt } from '../time-it';

interface Row {
  readonly id: number;
  readonly version: number;
}

interface Edit {
  readonly list: number;
  readonly row: Row;
}

type Library = 'epic-runtime' | 'TanStack Query';

const PAGE = 50;

const rowsFrom = (first: number, length: number): Row[] =>
  Array.from({ length }, (_, at) => ({ id: first + at, version: 0 }));
const withRow = (rows: Row[], row: Row): Row[] =>
  rows.map((each) => (each.id === row.id ? row : each));

function tanStackClient(): QueryClient {
  // Its default waits for a timer before it notifies, which would be timed too.
  notifyManager.setScheduler(queueMicrotask);
  return new QueryClient({ defaultOptions: { queries: { gcTime: Infinity, staleTime: 60_000 } } });
}

/** A cache of lists. Each library asks every entry whether an edit is for it. */
interface LiveLists {
  watch(list: number, onRows: (rows: Row[] | undefined) => void): void;
  edit(edit: Edit): void;
}

const liveLists: Record<Library, (read: (list: number) => Promise<Row[]>) => LiveLists> = {
  'epic-runtime'(read) {
    const edited = createAction('edited')<Edit>();
    const lists = defineQuery({ name: 'lists', work: read }).updatedBy(
      edited,
      (rows, { payload }) => withRow(rows, payload.row),
      ({ payload }, list) => payload.list === list,
    );
    const runtime = createRuntime({ modules: [lists] });
    return {
      watch: (list, onRows) =>
        watchQuery(runtime, lists, list).subscribe(({ data }) => onRows(data)),
      edit: (edit) => runtime.dispatch(edited(edit)),
    };
  },

  'TanStack Query'(read) {
    const client = tanStackClient();
    return {
      watch(list, onRows) {
        const observer = new QueryObserver(client, { queryKey: [list], queryFn: () => read(list) });
        observer.subscribe(({ data }) => onRows(data));
      },
      edit: ({ list, row }) =>
        client.setQueriesData<Row[]>(
          { predicate: ({ queryKey }) => queryKey[0] === list },
          (rows) => rows && withRow(rows, row),
        ),
    };
  },
};

/** Microseconds from an event that changes one row of one list until that list's watcher has it. */
export async function oneEvent(job: {
  readonly library: Library;
  readonly entries: number;
  readonly rows: number;
}): Promise<number> {
  const cache = liveLists[job.library](() => Promise.resolve(rowsFrom(0, job.rows)));
  let onRows: (rows: Row[]) => void;
  for (let list = 0; list < job.entries; list++) {
    await new Promise((resolve) => {
      onRows = resolve;
      cache.watch(list, (rows) => rows && onRows(rows));
    });
  }
  let version = 0;
  return timeIt(async (count) => {
    for (let n = 0; n < count; n++) {
      const spread = ++version * 7919;
      const row = { id: spread % job.rows, version };
      const rows = await new Promise<Row[]>((resolve) => {
        onRows = resolve;
        cache.edit({ list: spread % job.entries, row });
      });
      assert(rows[row.id]?.version === version);
    }
  });
}

const readPage = (cursor = 0): Promise<{ items: Row[]; next: number }> =>
  Promise.resolve({ items: rowsFrom(cursor, PAGE), next: cursor + PAGE });

/** Each watches a list, tells of its length whenever it is at rest, and returns what asks for more. */
const pagedLists: Record<Library, (onLength: (length: number) => void) => () => unknown> = {
  'epic-runtime'(onLength) {
    const feed = defineQuery({
      name: 'feed',
      work: (_tag: string, _context, cursor?: number) => readPage(cursor),
    }).paged(({ id }) => id);
    const runtime = createRuntime({ modules: [feed] });
    watchQuery(runtime, feed, 'all').subscribe(({ data, isFetching, isLoadingMore }) => {
      if (data && !isFetching && !isLoadingMore) onLength(data.items.length);
    });
    return () => runtime.dispatch(feed.more('all'));
  },

  'TanStack Query'(onLength) {
    const observer = new InfiniteQueryObserver(tanStackClient(), {
      queryKey: ['all'],
      queryFn: ({ pageParam }) => readPage(pageParam),
      initialPageParam: 0,
      getNextPageParam: ({ next }) => next,
    });
    // It keeps the pages apart. An app joins them to show them, and that isn't timed here.
    observer.subscribe(({ data, isFetching }) => {
      if (data && !isFetching) onLength(data.pages.length * PAGE);
    });
    return () => observer.fetchNextPage();
  },
};

/** Microseconds from asking for more, in a list of so many rows, until its watcher has the page. */
export async function onePage(job: {
  readonly library: Library;
  readonly rows: number;
}): Promise<number> {
  const times: number[] = [];
  for (const start = performance.now(); times.length < 5 || performance.now() - start < 1000;) {
    let onLength: (length: number) => void;
    const nextLength = (): Promise<number> => new Promise((resolve) => (onLength = resolve));
    const loaded = nextLength();
    const more = pagedLists[job.library]((length) => onLength(length));
    for (let length = await loaded; length <= job.rows; length += PAGE) {
      await new Promise(setImmediate);
      const [grown, before] = [nextLength(), performance.now()];
      more();
      assert((await grown) === length + PAGE);
      if (length === job.rows) times.push((performance.now() - before) * 1000);
    }
  }
  return median(times);
}
