import { useModule } from 'epic-runtime/react';
import type { ReactNode } from 'react';
import { PackageLink } from '../navigation/Link';
import { favourites } from './favourites';
import { Star } from './Star';

export function FavouritesPage(): ReactNode {
  const names = useModule(favourites);

  return (
    <>
      <h1>Favourites</h1>
      <p className="lead">
        {names.length
          ? 'Reload the page, and they are still here.'
          : 'None yet. Star a package to keep it here.'}
      </p>
      <ul className="rows" aria-label="Favourites">
        {names.map((name) => (
          <li key={name}>
            <PackageLink name={name} />
            <Star name={name} />
          </li>
        ))}
      </ul>
    </>
  );
}
