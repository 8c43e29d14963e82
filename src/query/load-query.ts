import { expectKnownFields } from '../base/mistake.js';
import { connectQuery } from './connect-query.js';
import type {
  AnyQuery,
  DataOf,
  InputOf,
  InputParameter,
  LoadOptions,
  RuntimeFor,
} from './query-types.js';

/**
 * Loads one entry of a query, and resolves with the entry's data once the entry isn't fetching.
 * Fresh data is returned without a read. Rejects with the entry's error, or with an `AbortError` if
 * there is no answer to wait for.
 *
 * @example
 * const loader = ({ params }) => loadQuery(runtime, article, params.slug, { rethrow: true });
 */
export function loadQuery<Loaded extends AnyQuery>(
  runtime: RuntimeFor<Loaded>,
  query: Loaded,
  ...rest: InputParameter<Loaded> | [input: InputOf<Loaded>, options?: LoadOptions]
): Promise<DataOf<Loaded>>;

export async function loadQuery(
  runtime: unknown,
  query: unknown,
  input?: unknown,
  given?: unknown,
): Promise<unknown> {
  const connection = connectQuery(runtime, query, 'loadQuery');
  // When `loadQuery` is called with the arguments of a `map` callback, `given` is an index.
  const options = Object(given) as LoadOptions;
  expectKnownFields(options, 'the options of loadQuery', ['rethrow', 'allowStale']);
  return connection.load(connection.keyOf(input), options);
}
