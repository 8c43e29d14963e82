import { defineRequest } from 'epic-runtime';
import { defineQuery, watchQuery, type QueryEntry } from 'epic-runtime/query';
import { Subject } from 'rxjs';
import { createAction } from 'typesafe-actions';
import { collect } from '../support/fixtures';
import { manualWork, runtimeWith } from './set-up';

export interface Page {
  readonly items: string[];
  readonly next: number | null;
}

export const arrived = createAction('arrived')<string>();

export const withItem = (data: Page, item: string) =>
  data.items.includes(item) ? data : { ...data, items: [item, ...data.items] };

/** Such as `abcd>2`, with `+` while it is loading more, or else `…` while it is fetching. */
export function briefList({ status, data, isFetching, isLoadingMore }: QueryEntry<Page>) {
  if (!data) return status;
  return `${data.items.join('')}>${data.next}${isLoadingMore ? '+' : isFetching ? '…' : ''}`;
}

/** A paged list of letters, which events and a write add to. Each spec answers its pages by hand. */
export function feedQuery(refetchEvery: (data: Page | undefined) => number = () => Infinity) {
  const calls: { cursor: number | undefined; signal: AbortSignal; reply: Subject<Page> }[] = [];
  const writes = manualWork<string, string>();
  const add = defineRequest({ name: 'add', work: writes.work });
  const feed = defineQuery({
    name: 'feed',
    work(_: undefined, { signal }, cursor?: number) {
      const reply = new Subject<Page>();
      calls.push({ cursor, signal, reply });
      return reply;
    },
    refetchEvery,
  })
    .paged((letter) => letter)
    .changedBy(add, withItem)
    .updatedBy([arrived, add.success], (data, { payload }) => withItem(data, payload));

  return {
    ...{ feed, add, calls, writes },
    cursors: () => calls.map(({ cursor }) => cursor),
    fail: () => calls.at(-1)!.reply.error(new Error('down')),
    /** Answers the newest call. */
    answer: (letters: string, next: Page['next'] = null) => {
      const { reply } = calls.at(-1)!;
      reply.next({ items: letters.split(''), next });
      reply.complete();
    },
  };
}

/** That list in a runtime, which loads it with its first watch. */
export function runFeed(
  options: Parameters<typeof runtimeWith>[0] = {},
  refetchEvery?: Parameters<typeof feedQuery>[0],
) {
  const parts = feedQuery(refetchEvery);
  const { feed, add, answer } = parts;
  const { runtime, reports } = runtimeWith({ ...options, modules: [add] });
  const watch = () => collect(watchQuery(runtime, feed));
  const more = () => runtime.dispatch(feed.more());
  return {
    ...{ ...parts, runtime, reports, watch, more },
    hear: (letter: string) => runtime.dispatch(arrived(letter)),
    shown: () => briefList(feed.entry(runtime.getState())),
    twoPages: () => (watch(), answer('ab', 1), more(), answer('cd', 2)),
  };
}
