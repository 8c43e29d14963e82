// The page in which a release writes its fixtures.
import { del, entries, get, set } from 'idb-keyval';
import { openApp } from './app';

export const query = new URLSearchParams(location.search);
let hangs = false;

const indexedDb = {
  getItem: (key: string) => (hangs ? new Promise(() => undefined) : get(key)),
  setItem: (key: string, text: string) => (hangs ? new Promise(() => undefined) : set(key, text)),
  removeItem: (key: string) => (hangs ? new Promise(() => undefined) : del(key)),
};

Object.assign(window, {
  /** From now on IndexedDB gives no answer, as when a page closes too soon. */
  hang: () => (hangs = true),
  contents: async () => ({
    localStorage: Object.fromEntries(Object.entries(localStorage).sort()),
    indexedDB: Object.fromEntries(await entries<string>()),
  }),
  started:
    query.has('prefix') &&
    openApp(query.has('indexedDB') ? indexedDb : localStorage, query.get('prefix')!).then((app) =>
      Object.assign(window, app),
    ),
});
