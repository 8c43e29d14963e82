import { useEffect, useRef, type ReactNode } from 'react';
import { Provider } from 'react-redux';
import { DetailPage } from '../features/detail/DetailPage';
import { FaultControls } from '../features/faults/FaultControls';
import { FavouritesPage } from '../features/favourites/FavouritesPage';
import { Inspector } from '../features/inspector/Inspector';
import { Link, NavigationProvider, useRoute } from '../features/navigation/Link';
import { titleOf } from '../features/navigation/route';
import { UnsentNotes } from '../features/notes/UnsentNotes';
import { RecentlyViewed } from '../features/recent/RecentlyViewed';
import { ScanPage } from '../features/scan/ScanPage';
import { SearchPage } from '../features/search/SearchPage';
import { ToastList } from '../features/toasts/ToastList';
import type { Stores } from './create-stores';

export function App({ stores }: { stores: Stores }): ReactNode {
  return (
    <Provider store={stores.explorer}>
      <NavigationProvider store={stores.navigation}>
        <a className="skip" href="#inspector">
          Skip to the inspector
        </a>
        <header className="masthead">
          <div className="brand">
            <svg viewBox="0 0 44 16" aria-hidden="true">
              <path d="M0 8h44" />
              <circle cx="10" cy="8" r="5" />
              <circle cx="30" cy="8" r="5" />
            </svg>
            <strong>Package explorer</strong>
            <span className="muted">on epic-runtime</span>
          </div>
          <nav aria-label="Pages">
            <Link to={{ page: 'search' }}>Search</Link>
            <Link to={{ page: 'scan' }}>Sizes</Link>
            <Link to={{ page: 'favourites' }}>Favourites</Link>
          </nav>
        </header>
        <FaultControls />
        <div className="columns">
          <Main />
          <aside>
            <Inspector element={stores.inspector} />
          </aside>
        </div>
        <ToastList />
      </NavigationProvider>
    </Provider>
  );
}

function Main(): ReactNode {
  const route = useRoute();
  const main = useRef<HTMLElement>(null);
  const shown = useRef(route);

  // A link that had the focus may be gone with its page, so the keyboard starts again from here.
  useEffect(() => {
    document.title = `${titleOf(route)} · Package explorer`;
    if (shown.current === route) return;
    shown.current = route;
    main.current?.focus({ preventScroll: true });
    window.scrollTo(0, 0);
  }, [route]);

  return (
    <main ref={main} tabIndex={-1}>
      <UnsentNotes />
      <RecentlyViewed />
      {route.page === 'search' && <SearchPage />}
      {route.page === 'scan' && <ScanPage />}
      {route.page === 'favourites' && <FavouritesPage />}
      {route.page === 'package' && <DetailPage key={route.name} name={route.name} />}
      {route.page === 'missing' && (
        <>
          <h1>No such page</h1>
          <Link to={{ page: 'search' }}>Search the packages instead</Link>
        </>
      )}
    </main>
  );
}
