import { connectQuery } from './connect-query.js';
import type { AnyQuery, DataOf, InputParameter, RuntimeFor } from './query-types.js';

/**
 * Watches an entry until it isn't fetching, and resolves with its data. Fresh data takes no read.
 * It rejects with the entry's error, or with an `AbortError` if there is no answer to wait for.
 *
 * @example
 * const loader = ({ params }) => loadQuery(runtime, article, params.slug);
 */
export function loadQuery<Loaded extends AnyQuery>(
  runtime: RuntimeFor<Loaded>,
  query: Loaded,
  ...input: InputParameter<Loaded>
): Promise<DataOf<Loaded>>;

export async function loadQuery(
  runtime: unknown,
  query: unknown,
  input?: unknown,
): Promise<unknown> {
  const connection = connectQuery(runtime, query, 'loadQuery');
  return connection.load(connection.keyOf(input));
}
