import { useModule } from 'epic-runtime/react';
import type { ReactNode } from 'react';
import { useDispatch } from 'react-redux';
import { once } from '../../app/once';
import { favourites, toggled } from './favourites';

export function Star({ name }: { name: string }): ReactNode {
  const kept = useModule(favourites, (names) => names.includes(name));
  const dispatch = useDispatch();

  return (
    <button
      className="star"
      aria-label={`Favourite ${name}`}
      aria-pressed={kept}
      onClick={once(() => dispatch(toggled(name, { kept: !kept })))}
    >
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <path d="m12 3 2.7 5.8 6.3.8-4.6 4.3 1.2 6.3-5.6-3.1-5.6 3.1 1.2-6.3L3 9.6l6.3-.8z" />
      </svg>
    </button>
  );
}
