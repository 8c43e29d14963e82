// The page in which a release that has queries, the outbox and the marker writes its fixtures.
import { createStore, entries } from 'idb-keyval';
import { openLibrary, type Server } from './library-app';
import { query } from './page';

/** While it is offline, a read fails. A write never gets through. */
const server: Server & { isOffline: boolean } = {
  isOffline: false,
  read: (id) =>
    server.isOffline
      ? Promise.reject(new TypeError('Failed to fetch'))
      : Promise.resolve({ title: `Bücher 📚 ${id}`, notes: [] }),
  write: () =>
    server.isOffline
      ? Promise.reject(new TypeError('Failed to fetch'))
      : new Promise(() => undefined),
};

Object.assign(window, {
  server,
  markers: async () =>
    Object.fromEntries(await entries<string>(createStore('epic-runtime', 'markers'))),
});
if (query.has('library')) {
  const started = openLibrary(localStorage, server).then((app) => Object.assign(window, app));
  Object.assign(window, { started });
}
