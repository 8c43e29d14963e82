import { useQuery } from 'epic-runtime/react';
import type { ReactNode } from 'react';
import { useDispatch } from 'react-redux';
import type { PackageDetail } from '../../api-types';
import { Failure } from '../../app/Failure';
import { formatBytes } from '../../app/format-bytes';
import { Star } from '../favourites/Star';
import { PackageLink } from '../navigation/Link';
import { Notes } from '../notes/Notes';
import { detail } from './detail';

export function DetailPage({ name }: { name: string }): ReactNode {
  const { data, error, isFetching } = useQuery(detail, name);
  const dispatch = useDispatch();

  return (
    <>
      <div className="title">
        <h1>{name}</h1>
        {data && <Star name={name} />}
      </div>
      <Failure
        message={
          !isFetching && error ? `${data ? 'This may be out of date. ' : ''}${error.message}` : null
        }
        onRetry={error?.status === 404 ? undefined : () => dispatch(detail.refetch(name))}
      />
      {data && <Facts data={data} />}
      {!data && isFetching && (
        <p className="status" role="status">
          Loading…
        </p>
      )}
    </>
  );
}

function Facts({ data }: { data: PackageDetail }): ReactNode {
  return (
    <>
      <p className="lead">{data.description}</p>
      <dl className="facts">
        {[
          ['Version', data.version],
          ['Licence', data.license],
          ['Size on disk', formatBytes(data.bytes)],
        ].map(([term, value]) => (
          <div key={term} className="card">
            <dt>{term}</dt>
            <dd>{value || 'Not stated'}</dd>
          </div>
        ))}
      </dl>
      <Notes name={data.name} />
      <Related title="Dependencies" packages={data.dependencies} />
      <Related
        title="Dependents"
        packages={data.dependents.map((name) => ({ name, installed: true }))}
      />
    </>
  );
}

function Related({
  title,
  packages,
}: {
  title: string;
  packages: PackageDetail['dependencies'];
}): ReactNode {
  return (
    <section className="related" aria-label={title}>
      <h2>
        {title} <span className="muted">{packages.length}</span>
      </h2>
      {!packages.length && <p className="muted">None.</p>}
      <ul className="chips">
        {packages.map(({ name, installed }) => (
          <li key={name}>
            {installed ? <PackageLink name={name} /> : <span>{name} (not installed)</span>}
          </li>
        ))}
      </ul>
    </section>
  );
}
