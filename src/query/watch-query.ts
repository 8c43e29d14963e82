import type { Observable } from 'rxjs';
import { Stream } from '../inner.js';
import { connectQuery } from './connect-query.js';
import type {
  AnyQuery,
  DataOf,
  FailureOf,
  QueryEntry,
  InputParameter,
  RuntimeFor,
} from './query-types.js';

/**
 * Returns an Observable of one entry of a query. Subscribing loads the query and watches the entry,
 * so the entry is read whenever it is stale. The Observable completes when the runtime is disposed,
 * and a failed read never makes it error.
 *
 * @example
 * watchQuery(runtime, article, 'rivers').subscribe(({ status, data }) => render(status, data));
 */
export function watchQuery<Watched extends AnyQuery>(
  runtime: RuntimeFor<Watched>,
  query: Watched,
  ...input: InputParameter<Watched>
): Observable<QueryEntry<DataOf<Watched>, FailureOf<Watched>>>;

export function watchQuery(runtime: unknown, query: unknown, input?: unknown): Observable<unknown> {
  const connection = connectQuery(runtime, query, 'watchQuery');
  const key = connection.keyOf(input);
  return new Stream(connection.kernel.reports.onThrow, (subscriber) =>
    connection.watch(key, subscriber),
  );
}
