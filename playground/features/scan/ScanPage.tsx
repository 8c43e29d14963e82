import { useModule } from 'epic-runtime/react';
import { memo, type ReactNode } from 'react';
import { useDispatch } from 'react-redux';
import { Failure } from '../../app/Failure';
import { formatBytes } from '../../app/format-bytes';
import { once } from '../../app/once';
import { PackageLink } from '../navigation/Link';
import { cancelled, scan, started, type ScanState } from './scan';

const LABELS: Record<ScanState['status'], string> = {
  idle: 'Not scanned yet',
  running: 'Scanning',
  finished: 'Finished',
  cancelled: 'Cancelled',
  failed: 'Stopped',
};

export function ScanPage(): ReactNode {
  const { status, done, total, bytes, largest, error } = useModule(scan);
  const dispatch = useDispatch();
  const running = status === 'running';

  return (
    <>
      <h1>What takes up the space?</h1>
      <p className="lead">The server measures each package and streams the sizes as it goes.</p>
      <div className="progress">
        <button
          className={running ? '' : 'primary'}
          onClick={once(() => dispatch(running ? cancelled() : started()))}
        >
          {running ? 'Cancel' : 'Scan all packages'}
        </button>
        <progress aria-label="Scan" value={done} max={total || 1} />
      </div>
      <p className="status">
        <span role="status">{LABELS[status]}</span>
        {done > 0 && `: ${done} of ${total} packages, ${formatBytes(bytes)}`}
      </p>
      <Failure message={error} onRetry={() => dispatch(started())} />
      <Largest largest={largest} />
    </>
  );
}

// The list changes far less often than the progress does.
const Largest = memo(function Largest({ largest }: Pick<ScanState, 'largest'>): ReactNode {
  return (
    <ol className="rows sizes" aria-label="Largest packages">
      {largest.map(({ name, bytes }) => (
        <li key={name}>
          <PackageLink name={name} />
          <span className="bar" style={{ width: `${(100 * bytes) / (largest[0]?.bytes || 1)}%` }} />
          <span className="version">{formatBytes(bytes)}</span>
        </li>
      ))}
    </ol>
  );
});
