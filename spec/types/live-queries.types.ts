import {
  createRuntime,
  defineModule,
  defineRequest,
  ofType,
  type AsyncFailure,
} from 'epic-runtime';
import { defineQuery, loadQuery, watchedInputs, type QueryEntry } from 'epic-runtime/query';
import { skip, useQueries, useQuery } from 'epic-runtime/react';
import { expectTypeOf } from 'expect-type';
import { map, of, type Observable } from 'rxjs';
import { createAction } from 'typesafe-actions';

type Issue = { id: number; title: string };
type Filter = { label: string };
type Page = { items: Issue[]; next: string | null; total: number };
declare function read(filter: Filter, cursor?: string | null, signal?: AbortSignal): Promise<Page>;
declare const filter: Filter;

const changed = createAction('changed')<Issue>();
const deleted = createAction('deleted')<number>();
const edit = defineRequest({ name: 'edit', work: (title: string): Issue => ({ id: 1, title }) });

// Only the work's input and cursor are annotated.
const issues = defineQuery({
  name: 'issues',
  work: (filter: Filter, { signal }, cursor?: string) => read(filter, cursor, signal),
  refetchEvery: (data, input) => {
    expectTypeOf(data).toEqualTypeOf<Page | undefined>();
    expectTypeOf(input).toEqualTypeOf<Filter>();
    return 1000;
  },
})
  .paged((row) => (expectTypeOf(row).toEqualTypeOf<Issue>(), row.id))
  .changedBy(edit, (data, title, input) => {
    expectTypeOf({ data, title, input }).toEqualTypeOf<{
      data: Page;
      title: string;
      input: Filter;
    }>();
    return data;
  })
  .updatedBy(
    [changed, edit.success],
    (data, { payload }, input) => {
      expectTypeOf({ data, payload, input }).toEqualTypeOf<{
        data: Page;
        payload: Issue;
        input: Filter;
      }>();
      return data;
    },
    (action, input) => {
      expectTypeOf(action.type).toEqualTypeOf<'changed' | 'edit/success'>();
      expectTypeOf(input).toEqualTypeOf<Filter>();
      return true;
    },
  )
  .staleOn(deleted);

// `paged` may come last, and a chain goes on from any link.
const pagedLast = defineQuery({
  name: 'pagedLast',
  work: (filter: Filter, _, cursor?: string) => read(filter, cursor),
})
  .updatedBy(deleted, (data, { payload }) => (expectTypeOf(payload).toEqualTypeOf<number>(), data))
  .staleOn(changed)
  .changedBy(edit, (data) => (expectTypeOf(data).toEqualTypeOf<Page>(), data))
  .paged((row) => (expectTypeOf(row).toEqualTypeOf<Issue>(), row.id));
expectTypeOf(pagedLast.more).parameters.toEqualTypeOf<[input: Filter]>();
expectTypeOf(issues.more(filter).type).toEqualTypeOf<'issues/more'>();

// Options above the work spoil neither the query nor its cursor.
const optionsFirst = defineQuery({
  refetchEvery: (data) => (data ? Infinity : 1000),
  onFailure: (error) => console.log(error),
  name: 'optionsFirst',
  work: (filter: Filter, { signal }, cursor?: string) => read(filter, cursor, signal),
}).paged((row) => (expectTypeOf(row).toEqualTypeOf<Issue>(), row.id));
expectTypeOf(optionsFirst.more).parameters.toEqualTypeOf<[input: Filter]>();
expectTypeOf(useQuery(optionsFirst, filter).data).toEqualTypeOf<Page | undefined>();

// Work with no parameter to infer is read first, wherever it stands.
defineQuery({
  name: 'plainWork',
  refetchEvery: (data, input) => {
    expectTypeOf(data).toEqualTypeOf<Page | undefined>();
    expectTypeOf(input).toEqualTypeOf<Filter>();
    return 1000;
  },
  work: (filter: Filter) => read(filter),
});

// Above other work, `refetchEvery` can annotate its data, and that is checked.
defineQuery({
  name: 'annotated',
  refetchEvery: (data: Page | undefined) => data?.total ?? 1000,
  work: (filter: Filter, { signal }) => read(filter, null, signal),
});
defineQuery({
  name: 'misannotated',
  work: (filter: Filter, { signal }) => read(filter, null, signal),
  // @ts-expect-error The data is a page.
  refetchEvery: (data: Issue | undefined) => data?.id ?? 1000,
});
// @ts-expect-error `Infinity` stops a poll, and `false` doesn't.
defineQuery({ name: 'stopped', work: () => 1, refetchEvery: () => false });

// Other kinds of cursor, page and work.
const byOffset = defineQuery({
  name: 'byOffset',
  work: (_: string, __, offset = 0) =>
    of({ items: ['a'], next: offset < 9 ? offset + 1 : undefined }),
}).paged((row) => (expectTypeOf(row).toEqualTypeOf<string>(), row));
byOffset.more('a');

type Position = { at: number; id: string };
declare function readFrom(from?: Position): { readonly items: readonly Issue[]; next?: Position };
defineQuery({ name: 'byPosition', work: (_: string, __, from?: Position) => readFrom(from) }).paged(
  (row) => row.id,
);
declare function named(filter: Filter, context: unknown, cursor?: string | null): Promise<Page>;
defineQuery({ name: 'named', work: named }).paged((row) => row.id);

defineQuery
  .withTypes<{ dependencies: { read: typeof read } }>()
  .withDefaults({ mapError: String })({
    name: 'withDefaults',
    requires: [edit],
    work: (filter: Filter, { dependencies }, cursor?: string) => dependencies.read(filter, cursor),
    refetchEvery: (data) => (expectTypeOf(data).toEqualTypeOf<Page | undefined>(), 1000),
  })
  .paged((row) => (expectTypeOf(row).toEqualTypeOf<Issue>(), row.id));

// Mistakes. types.spec.ts checks the words of those that `paged` explains.
const single = defineQuery({ name: 'single', work: (id: number): Issue => ({ id, title: '' }) });
// @ts-expect-error Only a paged query has `more`.
expectTypeOf(single.more);
// @ts-expect-error `more` needs the input.
issues.more();
// @ts-expect-error The input is a filter.
issues.remove('bugs');
// @ts-expect-error An id is a string or a number.
issues.paged((row) => row);
// @ts-expect-error A patch returns the data.
issues.updatedBy(changed, () => {});
// @ts-expect-error A patch returns the whole list, with its `next`.
issues.updatedBy(changed, ({ items }) => ({ items }));
defineQuery({
  name: 'needsCursor',
  // @ts-expect-error The first page is read with no cursor.
  work: (filter: Filter, _: unknown, cursor: string) => read(filter, cursor),
});

// `more` and `remove` are dispatched and heard like any other action.
const listener = defineModule({
  name: 'listener',
  requires: [issues],
  epics: {
    more: (action$) =>
      action$.pipe(
        ofType(issues.more),
        map(
          ({ payload }) => (expectTypeOf(payload).toEqualTypeOf<Filter>(), issues.remove(payload)),
        ),
      ),
    remove: (action$) =>
      action$.pipe(
        ofType(issues.remove),
        map(({ payload }) => {
          expectTypeOf(payload).toEqualTypeOf<Filter | undefined>();
          return issues.more(payload ?? filter);
        }),
      ),
    watched: (action$) => {
      const inputs$ = watchedInputs(action$, issues);
      expectTypeOf(inputs$).toEqualTypeOf<Observable<Filter[]>>();
      // @ts-expect-error A request has no watchers.
      watchedInputs(action$, edit);
      return inputs$.pipe(map(([first]) => issues.refetch(first)));
    },
  },
});

for (const runtime of [
  createRuntime({ modules: [issues] }),
  createRuntime({ modules: [listener] }),
]) {
  runtime.dispatch(issues.more(filter));
  runtime.dispatch(issues.remove(filter));
  runtime.dispatch(issues.remove());
}
const runtime = createRuntime({ modules: [issues] });
runtime.action$.pipe(ofType(issues.more)).subscribe(({ payload }) => {
  expectTypeOf(payload).toEqualTypeOf<Filter>();
});
expectTypeOf(loadQuery(runtime, issues, filter, { allowStale: true })).toEqualTypeOf<
  Promise<Page>
>();

expectTypeOf(useQuery(issues, filter).isLoadingMore).toEqualTypeOf<true | undefined>();
expectTypeOf(
  useQuery(issues, filter, { select: ({ items }) => items }).isLoadingMore,
).toEqualTypeOf<true | undefined>();
expectTypeOf(useQueries(single, [1, skip])).toEqualTypeOf<
  readonly QueryEntry<Issue, AsyncFailure>[]
>();
expectTypeOf(useQueries(issues, [filter] as const)).toEqualTypeOf<
  readonly QueryEntry<Page, AsyncFailure>[]
>();
// @ts-expect-error The inputs are numbers.
useQueries(single, ['1']);
