/* eslint-disable @typescript-eslint/no-unsafe-call, @typescript-eslint/no-unsafe-member-access, @typescript-eslint/no-unsafe-return, @typescript-eslint/restrict-plus-operands -- the apps are as loose as JavaScript ones */
import { defineModule, defineReducer, defineRequest, ofType } from 'epic-runtime';
import { defineQuery } from 'epic-runtime/query';
import { anyService } from 'epic-runtime/testing';
import { catchError, EMPTY, filter, map, mergeMap, of } from 'rxjs';
import { resultOf, type Epic, type Loose, type Options } from './set-up';

type Read = (api: Loose, cursor: Loose) => Promise<Loose>;

const asItComes: Read = (api, cursor) => api.page(cursor);
const styles: Record<string, [Read, idOf?: (row: Loose) => string]> = {
  'that is given as it comes': [asItComes],
  'whose ids are made of fields': [asItComes, (row) => `${row.kind}:${row.id}`],
  'with fields of other names': [
    async (api, cursor) => {
      const { results, paging } = await api.page(cursor);
      return { items: results, next: paging.after };
    },
  ],
  'with mapped rows and page numbers': [
    async (api, page = 1) => {
      const { rows, hasMore } = await api.page(page);
      return { items: rows.map(({ id }: Loose) => ({ id })), next: hasMore ? page + 1 : null };
    },
  ],
  'whose cursor is its last id, as text': [
    async (api, cursor) => {
      const items = await api.page(cursor);
      return { items, next: String(items.at(-1).id) };
    },
  ],
  'over fetch': [
    async (_, cursor = '') => {
      const response = await fetch(`/feed?after=${cursor}`);
      if (!response.ok) throw new Error('Refused.');
      return response.json();
    },
  ],
};

const define = (read = asItComes, idOf = (row: Loose): string => row.id): Loose =>
  defineQuery
    .withTypes<{ dependencies: Loose }>()({
      name: 'feed',
      work: (
        _: string,
        { dependencies },
        cursor?: Loose,
      ): Promise<{ items: Loose[]; next: Loose }> => read(dependencies.api, cursor),
    })
    .paged(idOf);

const sweep = (feed: Loose, page: object, options: Options = {}) =>
  resultOf({
    modules: [defineModule({ name: 'page', requires: [feed], ...page } as Loose)],
    dependencies: anyService(),
    actions: [feed.watch('news')],
    ...options,
  } as Loose);
const idsOf = async (...given: Parameters<typeof sweep>) =>
  (await sweep(...given)).findings.map(({ id }) => id);
const CLEAN = { findings: [], skipped: [] };

describe.each(Object.entries(styles))('a page %s', (_, style) => {
  it('is read with no failure, and the list has an end', async () => {
    const feed = define(...style);
    const heard = new Set<string>();
    const epic: Epic = (action$) =>
      action$.pipe(
        ofType('feed/success', 'feed/failure'),
        filter(({ type, payload }) => {
          if (type === 'feed/failure') heard.add(payload.message);
          else heard.add(payload.next === null ? 'ended' : 'goes on');
          return type === 'feed/success';
        }),
        map(() => feed.more('news')),
      );
    expect(await sweep(feed, { epic })).toEqual(CLEAN);
    expect([...heard]).toEqual(expect.arrayContaining(['goes on', 'ended']));
    expect([...heard].join()).not.toContain('Expected');
  });

  it('lets a flag be found that a failed more leaves on', async () => {
    const feed = define(...style);
    const reducer = defineReducer({ isScrolling: false })
      .handleAction(feed.more, () => ({ isScrolling: true }))
      .handleAction(feed.success, () => ({ isScrolling: false }));
    const page = { reducer, epic: () => of(feed.watch('news')) };
    expect(await idsOf(feed, page, { actions: [feed.more('news')] })).toEqual([
      'stuck feed/more page.isScrolling',
    ]);
  });
});

it('is clean with a write that patches the list, and a refresh', async () => {
  const like = defineRequest.withTypes<{ dependencies: Loose }>()({
    name: 'like',
    work: (id: string, { dependencies }): Promise<unknown> => dependencies.api.like(id),
  });
  const feed = define().changedBy(like, (data: Loose, id: string) => ({
    ...data,
    items: data.items.map((row: Loose) => (row.id === id ? { ...row, isLiked: true } : row)),
  }));
  const page = { requires: [feed, like], epic: () => of(feed.watch('news')) };
  const actions = [like.request, feed.more('news'), feed.refetch('news'), feed.watch];
  expect(await sweep(feed, page, { actions })).toEqual(CLEAN);
});

it("finds a crash in an epic that follows a page, and reads the page's other fields", async () => {
  const epicWith =
    (isCareful: boolean): Epic =>
    (action$, _, { api }) =>
      action$.pipe(
        ofType('feed/success'),
        mergeMap(({ payload }) =>
          api.markSeen(payload.items[0].id, payload.summary.total).pipe(
            map(() => ({ type: 'seen' })),
            isCareful ? catchError(() => EMPTY) : map((action) => action),
          ),
        ),
      );
  expect(await sweep(define(), { epic: epicWith(true) })).toEqual(CLEAN);
  expect(await idsOf(define(), { epic: epicWith(false) })).toEqual([
    expect.stringMatching(/^crash feed\/watch/),
  ]);
});

it('finds an epic that asks for more again at once after each failure', async () => {
  const feed = define();
  const epic: Epic = (action$) =>
    action$.pipe(
      ofType('feed/success', 'feed/failure'),
      map(() => feed.more('news')),
    );
  expect(await idsOf(feed, { epic })).toEqual([expect.stringMatching(/^loop feed\/watch/)]);
});

it('leaves the pages that `answer` gives as they are', async () => {
  const feed = define();
  let longest = 0;
  const epic: Epic = (action$) =>
    action$.pipe(
      ofType('feed/success'),
      map(
        ({ payload }) => ((longest = Math.max(longest, payload.items.length)), feed.more('news')),
      ),
    );
  const answer = ({ args: [id = 1] }: Loose) => ({ items: [{ id }], next: id < 5 ? id + 1 : null });
  expect([await sweep(feed, { epic }, { answer }), longest]).toEqual([CLEAN, 5]);
});
