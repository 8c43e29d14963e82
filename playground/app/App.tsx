import { lazy, Suspense, useEffect, useRef, type ReactNode } from 'react';
import { Provider } from 'react-redux';
import { FaultControls } from '../features/faults/FaultControls';
import { FavouritesPage } from '../features/favourites/FavouritesPage';
import { Inspector } from '../features/inspector/Inspector';
import { Link, NavigationProvider, useRoute } from '../features/navigation/Link';
import { WaitingNotes } from '../features/notes/WaitingNotes';
import { RecentlyViewed } from '../features/recent/RecentlyViewed';
import { ScanPage } from '../features/scan/ScanPage';
import { SearchPage } from '../features/search/SearchPage';
import { ToastList } from '../features/toasts/ToastList';
import type { Stores } from './create-stores';

const DetailPage = lazy(() => import('../features/detail/DetailPage'));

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
        <div className="columns">
          <Main />
          <aside>
            <FaultControls />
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
    if (shown.current === route) return;
    shown.current = route;
    main.current?.focus({ preventScroll: true });
    window.scrollTo(0, 0);
  }, [route]);

  return (
    <main ref={main} tabIndex={-1}>
      <WaitingNotes />
      <RecentlyViewed />
      {route.page === 'search' && <SearchPage />}
      {route.page === 'scan' && <ScanPage />}
      {route.page === 'favourites' && <FavouritesPage />}
      {route.page === 'package' && (
        <Suspense fallback={<p className="status">Loading the page…</p>}>
          <DetailPage name={route.name} />
        </Suspense>
      )}
      {route.page === 'missing' && (
        <>
          <h1>No such page</h1>
          <Link to={{ page: 'search' }}>Search the packages instead</Link>
        </>
      )}
    </main>
  );
}
