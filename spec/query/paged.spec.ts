import { defineRequest } from 'epic-runtime';
import { defineQuery, loadQuery, watchQuery } from 'epic-runtime/query';
import { Subject } from 'rxjs';
import { createAction } from 'typesafe-actions';
import { collect } from '../support/fixtures';
import { manualWork, runtimeWith, useFakeTime } from './set-up';

const pass = useFakeTime();
const arrived = createAction('arrived')<string>();

interface Page {
  readonly items: string[];
  readonly next: string | number | null;
}
type Options = Parameters<typeof defineQuery.withDefaults>[0];

/** A list of letters, whose pages each spec answers by hand. */
function setUp(options: Options = {}, preloadedState: object = {}) {
  const calls: { cursor: unknown; signal: AbortSignal; reply: Subject<Page> }[] = [];
  const writes = manualWork<string, null>();
  const add = defineRequest({ name: 'add', work: writes.work });
  const withItem = (data: Page, item: string) =>
    data.items.includes(item) ? data : { ...data, items: [item, ...data.items] };
  const feed = defineQuery
    .withDefaults(options)({
      name: 'feed',
      work(_: undefined, { signal }, cursor?: string | number) {
        const reply = new Subject<Page>();
        calls.push({ cursor, signal, reply });
        return reply;
      },
    })
    .paged((letter) => letter)
    .changedBy(add, withItem)
    .updatedBy(arrived, (data, { payload }) => withItem(data, payload))
    .updatedBy(add.success, (data, { meta }) => withItem(data, meta.input));
  const { runtime, reports } = runtimeWith({ modules: [add], preloadedState });
  const entries = collect(watchQuery(runtime, feed));
  const entry = () => entries.at(-1)!;
  function answer(letters: string, next: Page['next'] = null, more?: object) {
    const { reply } = calls.at(-1)!;
    reply.next({ items: letters.split(''), next, ...more });
    reply.complete();
  }
  const more = () => runtime.dispatch(feed.more());
  return {
    ...{ runtime, reports, feed, calls, writes, entries, entry, answer, more },
    refetch: () => runtime.dispatch(feed.refetch()),
    write: (letter: string) => runtime.dispatch(add.request(letter)),
    fail: () => calls.at(-1)!.reply.error(new Error('down')),
    cursors: () => calls.map(({ cursor }) => cursor),
    /** Such as `abcd>2`, with `+` while it is loading more. */
    shown: () =>
      `${entry().data?.items.join('')}>${entry().data?.next}${entry().isLoadingMore ? '+' : ''}`,
    twoPages: () => (answer('ab', 1), more(), answer('cd', 2)),
  };
}

describe('more', () => {
  it("adds the next page, with that page's other fields, and repeats join", () => {
    const { answer, more, entry, shown, cursors } = setUp();
    answer('ab', 0, { total: 4 });
    more();
    more();
    expect(shown()).toBe('ab>0+');
    answer('cd', null, { total: 5 });
    expect(entry()).toStrictEqual({
      status: 'success',
      data: { items: ['a', 'b', 'c', 'd'], next: null, total: 5 },
      error: null,
      isFetching: false,
    });
    expect(cursors()).toEqual([undefined, 0]);
  });

  it("does nothing with no data or no next, and nor does an app's own action of its type", () => {
    const { runtime, answer, more, refetch, shown, calls } = setUp();
    more();
    answer('ab', 1);
    runtime.dispatch({ type: 'feed/more' });
    refetch();
    answer('ab');
    more();
    expect([shown(), calls.length]).toEqual(['ab>null', 2]);
  });

  it('passes pages that add nothing, and gives a repeated row its later place', () => {
    const { answer, more, shown } = setUp();
    answer('ab', 1);
    more();
    answer('', 2);
    answer('a', 3);
    expect(shown()).toBe('ab>1+');
    answer('c', 4);
    expect(shown()).toBe('bac>4');
  });

  it('neither renews freshness nor puts a poll off', () => {
    const { answer, more, cursors } = setUp({ refetchEvery: 1000 });
    answer('ab', 1);
    pass(900);
    more();
    answer('cd', 2);
    pass(100);
    expect(cursors()).toEqual([undefined, 1, undefined]);
  });

  it('keeps the rows when its read fails, and then tries that page alone', () => {
    const { answer, more, fail, entry, shown, cursors } = setUp();
    answer('ab', 1);
    more();
    fail();
    expect([entry().status, shown()]).toEqual(['failure', 'ab>1']);
    more();
    answer('cd');
    expect([entry().status, cursors()]).toEqual(['success', [undefined, 1, 1]]);
  });

  it('ends when it is cancelled, which aborts its page', () => {
    const { runtime, feed, answer, more, shown, calls } = setUp();
    answer('ab', 1);
    more();
    runtime.dispatch(feed.cancel());
    expect([shown(), calls.length, calls[1]!.signal.aborted]).toEqual(['ab>1', 2, true]);
  });

  it('refreshes too after a failed refresh, as one change', () => {
    const { answer, more, refetch, fail, shown } = setUp();
    answer('ab', 1);
    refetch();
    fail();
    more();
    answer('xa', 2);
    answer('b', 3);
    expect(shown()).toBe('ab>1+');
    answer('cd', 4);
    expect(shown()).toBe('xabcd>4');
  });

  it('waits for a refresh, and goes on from its cursor', () => {
    const { answer, more, refetch, shown, cursors } = setUp();
    answer('ab', 1);
    refetch();
    more();
    answer('ab', 'new');
    expect([shown(), cursors()]).toEqual(['ab>new+', [undefined, undefined, 'new']]);
  });

  it("doesn't wait for a write, and its page goes beneath the patch", () => {
    const { answer, more, write, writes, shown } = setUp();
    answer('ab', 1);
    write('x');
    more();
    answer('cd', 2);
    expect(shown()).toBe('xabcd>2');
    writes.fail();
    expect(shown()).toBe('abcd>2');
  });

  it('leaves the refresh that had failed until a write has ended, though its reply needs no read', () => {
    const { answer, more, refetch, fail, write, writes, shown, cursors } = setUp();
    answer('ab', 1);
    refetch();
    fail();
    write('x');
    more();
    answer('c');
    writes.answer(null);
    answer('xbc');
    expect([shown(), cursors().slice(2)]).toEqual(['xbc>null', [1, undefined]]);
  });

  it('reads its page again when a write begins meanwhile', () => {
    const { answer, more, write, shown, cursors } = setUp();
    answer('ab', 1);
    more();
    write('x');
    answer('cd', 2);
    expect(shown()).toBe('xab>1+');
    answer('cd', 2);
    expect([shown(), cursors()]).toEqual(['xabcd>2', [undefined, 1, 1]]);
  });

  it('keeps an event that came during its read', () => {
    const { runtime, answer, more, shown } = setUp();
    answer('ab', 1);
    more();
    runtime.dispatch(arrived('x'));
    answer('cd');
    expect(shown()).toBe('xabcd>null');
  });

  it("isn't taken for the read that loadQuery waits for", async () => {
    const { runtime, feed, answer, more } = setUp({ staleAfter: 0 });
    answer('ab', 1);
    more();
    const loading = loadQuery(runtime, feed);
    answer('c');
    await Promise.resolve();
    answer('xabc');
    expect((await loading).items.join('')).toBe('xabc');
  });
});

describe('a refresh', () => {
  it('follows new cursors to the last row on show, lands once, and cuts the surplus', () => {
    const { twoPages, refetch, answer, more, shown, cursors } = setUp();
    twoPages();
    refetch();
    answer('xa', 'p');
    answer('bc', 'q');
    expect(shown()).toBe('abcd>2');
    answer('de', 'r');
    expect(shown()).toBe('xabcd>q');
    more();
    answer('de', 'r');
    expect([shown(), cursors().slice(2)]).toEqual(['xabcde>r', [undefined, 'p', 'q', 'q']]);
  });

  it('gives up at a page with no row on show, once it has as many as before', () => {
    const { twoPages, refetch, answer, shown } = setUp();
    twoPages();
    refetch();
    answer('ab', 'p');
    answer('ce', 'q');
    answer('fg', 'r');
    expect(shown()).toBe('abce>q');
  });

  it('cuts nothing from a list that was complete', () => {
    const { refetch, answer, shown } = setUp();
    answer('ab');
    refetch();
    answer('ab', 1);
    answer('cd');
    expect(shown()).toBe('abcd>null');
  });

  it('replaces stored data of another shape', () => {
    const old = runtimeWith();
    const plain = defineQuery({ name: 'feed', work: () => ['old'] });
    watchQuery(old.runtime, plain).subscribe();
    const { answer, shown } = setUp(
      {},
      JSON.parse(JSON.stringify(old.runtime.getState())) as object,
    );
    answer('ab', 1);
    expect(shown()).toBe('ab>1');
  });

  it('gives each page its own timeout and retries', () => {
    const { twoPages, refetch, answer, fail, shown, cursors } = setUp({ timeout: 100, retry: 1 });
    twoPages();
    refetch();
    fail();
    pass(90);
    answer('ab', 1);
    pass(100);
    pass(90);
    answer('cd', 3);
    expect([shown(), cursors().slice(2)]).toEqual(['abcd>3', [undefined, undefined, 1, 1]]);
  });
});

it.each([
  ['has no items', { items: undefined }, 'a page of "feed" to be { items, next }'],
  [
    'has a row with no id',
    { items: [{}] },
    'the id of each item of "feed" to be a string or a number',
  ],
  [
    'gives its own cursor again',
    { items: [], next: 1 },
    'each page of "feed" to give a new cursor',
  ],
])('fails the read, and keeps the data, at a page that %s', (_, page, message) => {
  jest.spyOn(console, 'warn').mockImplementation(() => undefined);
  const { answer, more, entry, shown } = setUp();
  answer('ab', 1);
  more();
  answer('', null, page);
  expect([shown(), entry().error]).toMatchObject([
    'ab>1',
    { message: expect.stringContaining(message) },
  ]);
});
