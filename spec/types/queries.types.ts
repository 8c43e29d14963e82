import {
  createRuntime,
  defineModule,
  defineReducer,
  defineRequest,
  type ActionOf,
  type AsyncFailure,
  type Module,
} from 'epic-runtime';
import { defineQuery, loadQuery, watchQuery, type QueryEntry } from 'epic-runtime/query';
import { skip, useQuery, useSuspenseQuery } from 'epic-runtime/react';
import { expectTypeOf } from 'expect-type';
import { of, type Observable } from 'rxjs';
import { createAction } from 'typesafe-actions';

type Article = { title: string; liked: boolean };
type Problem = { status: number };
type Services = { article(slug: string, signal: AbortSignal): Promise<Article> };
declare const dependencies: Services;
declare const slug: string | undefined;
declare const mapError: (error: unknown) => Problem;

const user = defineModule({ name: 'user', reducer: defineReducer({ token: '' }) });
const like = defineRequest({ name: 'like', work: (_: { slug: string; on: boolean }) => 1 });
const renamed = createAction('renamed')<number>();
const apiQuery = defineQuery.withTypes<{ dependencies: Services }>().withDefaults({ mapError });

// Nothing is annotated but the work's input.
const article = apiQuery({
  name: 'article',
  requires: [user],
  work: (slug: string, { dependencies, signal, state$ }) => {
    expectTypeOf(state$.value.user.token).toEqualTypeOf<string>();
    return dependencies.article(slug, signal);
  },
  onFailure: (_, { input }) => expectTypeOf(input).toEqualTypeOf<string>(),
})
  .staleOn(like.success, ({ meta, payload }, slug) => {
    expectTypeOf([payload, slug] as const).toEqualTypeOf<readonly [number, string]>();
    return meta.input.slug === slug;
  })
  .staleOn([renamed, 'other'], (action) => action.type === 'renamed' && action.payload > 0)
  .changedBy(
    like,
    (data, written, slug) => {
      expectTypeOf(data).toEqualTypeOf<Article>();
      expectTypeOf(written).toEqualTypeOf<{ slug: string; on: boolean }>();
      expectTypeOf(slug).toEqualTypeOf<string>();
      return { ...data, liked: written.on };
    },
    (written, slug) => written.slug === slug,
  );
const tags = defineQuery({ name: 'tags', work: () => of(['a']) });
const ownError = apiQuery({ name: 'own', work: (_?: number) => 1, mapError: String });

// An `onFailure` that stands before the work doesn't spoil the input's type.
const early = apiQuery({
  name: 'early',
  onFailure: (error, { name }) => console.log(error, name),
  work: (slug: string, { dependencies, signal }) => dependencies.article(slug, signal),
});
expectTypeOf(early.watch).parameters.toEqualTypeOf<[input: string]>();
const union = apiQuery({
  name: 'union',
  work: (input: { a: 1 } | 'b' | null, { signal }) => [input, signal],
});
expectTypeOf(union.watch).parameters.toEqualTypeOf<[input: { a: 1 } | 'b' | null]>();

const runtime = createRuntime({ modules: [article], dependencies });
type Entry = QueryEntry<Article, Problem>;
expectTypeOf(article).toExtend<Module<'article'>>();
expectTypeOf(article.entry(runtime.getState(), 'a')).toEqualTypeOf<Entry>();
expectTypeOf(watchQuery(runtime, article, 'a')).toEqualTypeOf<Observable<Entry>>();
expectTypeOf(loadQuery(runtime, article, 'a')).toEqualTypeOf<Promise<Article>>();
expectTypeOf(loadQuery(runtime, article, 'a', { rethrow: true })).toEqualTypeOf<Promise<Article>>();
// @ts-expect-error -- the options come after the input
void loadQuery(runtime, article, { rethrow: true });
expectTypeOf(runtime.request(article, 'a')).toEqualTypeOf<Promise<Article>>();
expectTypeOf(watchQuery(runtime, tags)).toEqualTypeOf<
  Observable<QueryEntry<string[], AsyncFailure>>
>();
expectTypeOf(useQuery(ownError)).toEqualTypeOf<QueryEntry<number, string>>();
expectTypeOf<ActionOf<typeof tags>['type']>().toEqualTypeOf<`tags/${
  | 'watch'
  | 'unwatch'
  | 'refetch'
  | 'put'
  | 'request'
  | 'success'
  | 'failure'
  | 'aborted'
  | 'cancel'}`>();

// An app with a root reducer takes its actions.
createRuntime({ reducer: { n: defineReducer(0) }, modules: [tags] }).dispatch(tags.refetch());

// An entry narrows on its status, also when it is destructured.
const { status, data, error } = useQuery(article, slug ?? skip);
expectTypeOf(data).toEqualTypeOf<Article | undefined>();
if (status === 'success') expectTypeOf(data).toEqualTypeOf<Article>();
if (status === 'pending' || status === 'idle') expectTypeOf(data).toEqualTypeOf<undefined>();
if (status === 'failure') expectTypeOf(error).toEqualTypeOf<Problem>();
else expectTypeOf(error).toEqualTypeOf<null>();

const selected = useQuery(article, slug ?? skip, { select: ({ title }) => title.length });
expectTypeOf(selected).toEqualTypeOf<QueryEntry<number, Problem>>();
const kept = useQuery(article, 'a', { select: ({ title }) => title, keepPrevious: true });
if (kept.status === 'pending') expectTypeOf(kept.data).toEqualTypeOf<string | undefined>();
if (kept.status === 'success') expectTypeOf(kept.data).toEqualTypeOf<string>();
expectTypeOf(useQuery(tags, skip).data).toEqualTypeOf<string[] | undefined>();
expectTypeOf(useQuery(tags, undefined, { select: (all) => all.length }).data).toEqualTypeOf<
  number | undefined
>();
expectTypeOf(useSuspenseQuery(article, 'a')).toEqualTypeOf<Article>();
expectTypeOf(useSuspenseQuery(tags)).toEqualTypeOf<string[]>();

// @ts-expect-error the input is missing
useQuery(article);
// @ts-expect-error it may be undefined, which takes `skip`
useQuery(article, slug);
// @ts-expect-error a component that suspends can't skip
useSuspenseQuery(article, skip);
// @ts-expect-error a request is no query
useQuery(like, { slug: 'a', on: true });
// @ts-expect-error the input is a string
watchQuery(runtime, article, 1);
// @ts-expect-error the runtime lacks the dependencies
watchQuery(createRuntime({ modules: [] }), article, 'a');
// @ts-expect-error so does this one
createRuntime({ modules: [article] });
// @ts-expect-error the data is an article
article.put('text', 'a');
// @ts-expect-error a patch returns the data
article.changedBy(like, (data) => data.title);
// @ts-expect-error a query is no write
article.changedBy(tags, (data) => data);
// @ts-expect-error nor is a creator
article.changedBy(like.request, (data) => data);
// @ts-expect-error there is no such option
defineQuery({ name: 'tags', work: () => 1, staleTime: 1 });
