import { del, get, set } from 'idb-keyval';

/** The storage that the page's address names, with `?storage=IndexedDB`, or else `localStorage`. */
export function storageOfPage() {
  return new URLSearchParams(location.search).get('storage') === 'IndexedDB'
    ? { getItem: get, setItem: set, removeItem: del }
    : () => localStorage;
}
