// Live and paged queries under the testing kit: marbles and the explorer.
import { defineModule, defineRequest } from 'epic-runtime';
import { defineQuery, watchedInputs } from 'epic-runtime/query';
import { expectEpic, expectRuntime, exploreRuntime } from 'epic-runtime/testing';
import type { Action } from 'redux';
import { map, timer, type Observable } from 'rxjs';
import { rejectionOf } from '../testing/rejection';
import { arrived, withItem, type Page } from './live-feed';

describe('marbles', () => {
  /** It has two pages of one letter, and each takes two frames. */
  const define = (refetchEvery: (data: Page | undefined) => number = () => Infinity) =>
    defineQuery({
      name: 'feed',
      work: (_: string, __, cursor?: number) =>
        timer(2).pipe(
          map((): Page => (cursor ? { items: ['b'], next: null } : { items: ['a'], next: 1 })),
        ),
      refetchEvery,
    })
      .paged((letter) => letter)
      .updatedBy(arrived, (data, { payload }) => withItem(data, payload));
  const feed = define();
  const values = {
    w: feed.watch('news'),
    u: feed.unwatch('news'),
    m: feed.more('news'),
    f: feed.refetch('news'),
    x: feed.remove('news'),
    e: arrived('e'),
    r: feed.request('news'),
    1: feed.success({ items: ['a'], next: 1 }, 'news'),
    2: feed.success({ items: ['a', 'b'], next: null }, 'news'),
  };

  it('draw more as one request, and a refresh of two pages as one', () => {
    expectRuntime({
      modules: [feed],
      actions: ['        w--mm-m-f', values],
      expectedActions: ['r-1r-2--r---2', values],
    });
  });

  it('draw no read for an event, and a fresh one for remove', () => {
    expectRuntime({
      modules: [feed],
      actions: ['        we-e-x', values],
      expectedActions: ['r-1--r-1', values],
    });
  });

  it('come to rest when a refetchEvery function ends the polls', () => {
    expectRuntime({
      modules: [define((data) => (data?.next === null ? Infinity : 3))],
      actions: ['        w-------m', values],
      expectedActions: ['r-1--r-1r-2', values],
    });
  });

  const rooms = (action$: Observable<Action>) =>
    watchedInputs(action$, feed).pipe(map((payload) => ({ type: 'rooms', payload })));
  const lists = { n: { type: 'rooms', payload: [] }, o: { type: 'rooms', payload: ['news'] } };

  it('draw watchedInputs in the frame of the change, in a runtime', () => {
    expectRuntime({
      modules: [defineModule({ name: 'socket', requires: [feed], epic: rooms })],
      actions: ['-w--u', values],
      expectedActions: [['nr-1n', '-o'], { ...values, ...lists }],
    });
  });

  it('draw watchedInputs for an epic alone', () => {
    expectEpic(rooms, {
      actions: [' -w-(uw)-u', values],
      expected: ['no------n', lists],
    });
  });
});

describe('the explorer', () => {
  interface Api {
    dependencies: { page(after?: string): Promise<Rows>; add(row: string): Promise<string> };
  }
  interface Rows {
    readonly items: string[];
    readonly next: string | null;
  }
  const add = defineRequest.withTypes<Api>()({
    name: 'add',
    work: (row: string, { dependencies }) => dependencies.add(row),
  });

  /** A write and its reply, a refresh and `more` race on a server with pages of two rows. */
  function explore(patch: (data: Rows, row: string) => Rows) {
    const feed = defineQuery
      .withTypes<Api>()({
        name: 'feed',
        work: (_: undefined, { dependencies }, after?: string) => dependencies.page(after),
      })
      .paged((row) => row)
      .updatedBy(add.success, (data, { payload }) => patch(data, payload));
    let onServer: string[] = [];
    return exploreRuntime({
      modules: [add, feed],
      dependencies({ reply }) {
        onServer = ['a', 'b', 'c', 'd', 'e'];
        return {
          page(after) {
            const from = onServer.indexOf(after ?? '') + 1;
            const items = onServer.slice(from, from + 2);
            return reply({ items, next: from + 2 < onServer.length ? items[1]! : null });
          },
          add: (row) => (onServer.unshift(row), reply(row)),
        };
      },
      actions: [
        ...[feed.watch(), add.request('x'), feed.more(), feed.refetch()],
        ...[feed.more(), feed.remove(), feed.more()],
      ],
      always(state) {
        const items = feed.entry(state).data?.items ?? [];
        return new Set(items).size === items.length;
      },
      atEnd(state) {
        const { data, isLoadingMore } = feed.entry(state);
        expect(isLoadingMore).toBeUndefined();
        expect(data?.items).toEqual(onServer.slice(0, Math.max(2, data?.items.length ?? 0)));
      },
      runs: 80,
      seed: 1,
    });
  }

  it('finds no wrong list where the patch looks for the row first', () =>
    explore((data, row) =>
      data.items.includes(row) ? data : { ...data, items: [row, ...data.items] },
    ));

  it("finds the row that shows twice where it doesn't", async () => {
    const advice = jest.spyOn(console, 'warn').mockImplementation(() => undefined);
    const failure = await rejectionOf(
      explore((data, row) => ({ ...data, items: [row, ...data.items] })),
    );
    advice.mockRestore();
    expect(failure.message).toMatch(/^always returned false/);
  });
});
