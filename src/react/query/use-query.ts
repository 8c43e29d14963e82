import { expectFunction, expectKnownFields } from '../../base/mistake.js';
import type { Module } from '../../index.js';
import type { AnyQuery, DataOf, FailureOf, InputOf, QueryEntry } from '../../query/query-types.js';
import { useEntry, type skip } from './use-entry.js';

/** The options of `useQuery`. */
interface UseQueryOptions<Data, Selected, Keeps> {
  /**
   * Derives the returned `data` from the entry's data. A change of the data renders the component
   * only if the result differs.
   */
  readonly select?: (data: Data) => Selected;
  /** While the entry of a new input is `'pending'`, returns the previous input's data as `data`. */
  readonly keepPrevious?: Keeps;
}

/** With `keepPrevious`, an entry that is pending may have data. */
type ShownEntry<Data, Failure, Keeps> = true extends Keeps
  ? | Exclude<QueryEntry<Data, Failure>, { status: 'pending' }>
    | {
        readonly status: 'pending';
        readonly data: Data | undefined;
        readonly error: null;
        readonly isFetching: true;
        readonly isLoadingMore?: undefined;
      }
  : QueryEntry<Data, Failure>;

type UseQueryParameters<Input, Options> = undefined extends Input
  ? [input?: Input | typeof skip, options?: Options]
  : [input: Input | typeof skip, options?: Options];

/**
 * Watches a query's entry for one input while the component is mounted, and returns the entry. The
 * entry is read whenever it is stale. Changes of other entries don't render the component.
 *
 * @example
 * const { status, data, error } = useQuery(article, slug ?? skip);
 */
export function useQuery<
  Query extends AnyQuery,
  Selected = DataOf<Query>,
  Keeps extends boolean = false,
>(
  query: Query,
  ...rest: UseQueryParameters<InputOf<Query>, UseQueryOptions<DataOf<Query>, Selected, Keeps>>
): ShownEntry<NoInfer<Selected>, FailureOf<Query>, Keeps>;

export function useQuery(
  query: Module,
  input?: unknown,
  options: UseQueryOptions<unknown, unknown, boolean> = {},
): unknown {
  const { select } = options;
  expectKnownFields(options, 'the options of useQuery', ['select', 'keepPrevious']);
  if (select !== undefined) expectFunction(select, 'the select of useQuery');
  return useEntry('useQuery', query, input, options).entry;
}
