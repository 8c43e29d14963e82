// As declarations.types.ts, for queries, the outbox, the hooks and the options that requests share.
import { defineRequest } from 'epic-runtime';
import { defineOutbox, resetElsewhere } from 'epic-runtime/persist';
import { defineQuery, loadQuery, watchedInputs, watchQuery } from 'epic-runtime/query';
import { useQueries, useQuery, useRequest, useSuspenseQuery } from 'epic-runtime/react';
import { createTestRuntime } from 'epic-runtime/testing';

export const apiRequest = defineRequest.withDefaults({ mapError: () => 'failed' as const });
export const like = apiRequest({ name: 'like', work: (slug: string) => slug.length });
export const { clear } = like;

export const apiQuery = defineQuery.withTypes<{ dependencies: { token: string } }>();
export const article = apiQuery({ name: 'article', work: (slug: string) => ({ slug, likes: 0 }) })
  .staleOn(like.success)
  .changedBy(like, (data) => ({ ...data, likes: data.likes + 1 }));
export const { watch, unwatch, refetch, put, request, success, failure, aborted, entry } = article;
export const queryOf = <Name extends string, Data>(name: Name, work: () => Promise<Data>) =>
  defineQuery({ name, work });

export const outbox = defineOutbox({ requests: [like] });
export const { resumed, discard, retry } = outbox;
export const signedOutElsewhere = resetElsewhere;

export const runtime = createTestRuntime({
  modules: [article, outbox],
  dependencies: { token: '' },
});
export const { dispatch, getState } = runtime;
export const state = runtime.getState();
export const watched = watchQuery(runtime, article, 'a');
export const loaded = loadQuery(runtime, article, 'a');

export const useLike = () => useRequest(like);
export const useArticle = (slug: string) => useQuery(article, slug);
export const useLikes = (slug: string) =>
  useQuery(article, slug, { select: ({ likes }) => likes, keepPrevious: true });
export const useLoadedArticle = (slug: string) => useSuspenseQuery(article, slug);

export const unpaged = apiQuery({
  name: 'feed',
  work: (tag: string, _, cursor?: number) => ({ items: [{ tag }], next: cursor ?? null }),
  refetchEvery: (data) => data?.next ?? Infinity,
});
export const feed = unpaged.paged(({ tag }) => tag).updatedBy(like.success, (data) => data);
export const { more, remove } = feed;
export const askedForMore = feed.more('a');
export const feedRuntime = createTestRuntime({ modules: [feed], dependencies: { token: '' } });
export const tags = watchedInputs(feedRuntime.action$, feed);
export const useFeeds = (tags: string[]) => useQueries(feed, tags);
