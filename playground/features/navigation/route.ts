export type Route =
  | { readonly page: 'search' | 'scan' | 'favourites' | 'missing' }
  | { readonly page: 'package'; readonly name: string };

const PACKAGE = '/package/';

export function pathOf(route: Route): string {
  // One segment, so that a scoped name's slash isn't taken for part of the path.
  if (route.page === 'package') return PACKAGE + encodeURIComponent(route.name);
  return route.page === 'search' ? '/' : `/${route.page}`;
}

const TITLES = {
  search: 'Search',
  scan: 'Sizes',
  favourites: 'Favourites',
  missing: 'No such page',
};

export function titleOf(route: Route): string {
  return route.page === 'package' ? route.name : TITLES[route.page];
}

export function routeOf(path: string): Route {
  if (path === '/') return { page: 'search' };
  if (path === '/scan') return { page: 'scan' };
  if (path === '/favourites') return { page: 'favourites' };
  try {
    const name = path.startsWith(PACKAGE) ? decodeURIComponent(path.slice(PACKAGE.length)) : '';
    return name ? { page: 'package', name } : { page: 'missing' };
  } catch {
    return { page: 'missing' };
  }
}
