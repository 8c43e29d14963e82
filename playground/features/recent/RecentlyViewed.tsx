import { useModule } from 'epic-runtime/react';
import type { ReactNode } from 'react';
import { PackageLink } from '../navigation/Link';
import { recent } from './recent';

export function RecentlyViewed(): ReactNode {
  const names = useModule(recent);
  if (!names.length) return null;

  return (
    <nav className="recent" aria-label="Recently viewed">
      <span className="muted">Recently viewed</span>
      <ul className="chips">
        {names.map((name) => (
          <li key={name}>
            <PackageLink name={name} />
          </li>
        ))}
      </ul>
    </nav>
  );
}
