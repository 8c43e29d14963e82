import { useModule, useQuery } from 'epic-runtime/react';
import { useEffect, useRef, type ReactNode } from 'react';
import { useDispatch } from 'react-redux';
import { Failure } from '../../app/Failure';
import { Star } from '../favourites/Star';
import { PackageLink } from '../navigation/Link';
import { results, search, typed } from './search';

function summaryOf(query: string, total: number | undefined): string {
  if (total === undefined) return '';
  return total
    ? `${total} ${total === 1 ? 'package' : 'packages'}`
    : `No package matches “${query}”.`;
}

export function SearchPage(): ReactNode {
  const { text, query } = useModule(search);
  const { status, data, error, isFetching } = useQuery(results, query, { keepPrevious: true });
  const dispatch = useDispatch();
  const isSearching = status === 'pending';
  const hasMore = Boolean(data?.next) && !isSearching;

  return (
    <>
      <h1>What is installed here?</h1>
      <input
        className="search"
        type="search"
        aria-label="Search packages"
        placeholder="Search by name or description"
        autoComplete="off"
        spellCheck={false}
        value={text}
        onChange={({ target }) => dispatch(typed(target.value))}
      />
      <p className="status" role="status">
        {isSearching ? 'Searching…' : summaryOf(query, data?.total)}
      </p>
      <div className="results" key={query}>
        <ul className="rows" aria-label="Results" aria-busy={isSearching}>
          {data?.items.map(({ name, version, description }) => (
            <li key={name}>
              <div>
                <PackageLink name={name} /> <span className="version">{version}</span>
                <p className="muted">{description}</p>
              </div>
              <Star name={name} />
            </li>
          ))}
        </ul>
        {hasMore && (!error || isFetching) && <More key={data?.next} query={query} />}
        <Failure
          message={isFetching ? null : error?.message}
          onRetry={() => dispatch(hasMore ? results.more(query) : results.refetch(query))}
        />
      </div>
    </>
  );
}

/** Asks for the next page as it comes into view. Give it a new `key` for each page. */
function More({ query }: { query: string }): ReactNode {
  const end = useRef<HTMLParagraphElement>(null);
  const dispatch = useDispatch();

  useEffect(() => {
    const observer = new IntersectionObserver((entries) => {
      if (entries.some(({ isIntersecting }) => isIntersecting)) dispatch(results.more(query));
    });
    if (end.current) observer.observe(end.current);
    return () => observer.disconnect();
  }, [dispatch, query]);

  return (
    <p ref={end} className="status">
      Loading more…
    </p>
  );
}
