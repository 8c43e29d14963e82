import type { SimulatedBrowser, Tab } from './browser';
import { FULL } from './web-storage';

interface Handlers {
  result?: unknown;
  onsuccess?: () => void;
  oncomplete?: () => void;
}

/** IndexedDB: as much of its interface as the marker uses, and an app's async storage on it. */
export class Database {
  readonly markers = new Map<string, unknown>();
  readonly items = new Map<string, string>();
  /** How the app's storage treats a call now. */
  health: 'good' | 'failing' | 'full' = 'good';

  constructor(private readonly browser: SimulatedBrowser) {}

  /** A transaction's read and write are one step, and a crash may come before or after it. */
  of(tab: Tab) {
    const { browser, markers } = this;
    const transaction = () => {
      const handlers: Handlers = {};
      const store = {
        get(key: string) {
          const request: Handlers = {};
          browser.inOrder(tab.globals, tab, () => {
            request.result = markers.get(key);
            request.onsuccess?.();
            browser.inOrder(tab.globals, tab, () => handlers.oncomplete?.());
          });
          return request;
        },
        put: (value: unknown, key: string) => browser.mayWrite(tab) && markers.set(key, value),
      };
      return Object.assign(handlers, { objectStore: () => store });
    };
    return {
      open() {
        const request: Handlers = { result: { transaction, close: () => undefined } };
        void Promise.resolve().then(() => request.onsuccess?.());
        return request;
      },
    };
  }

  /** Calls take effect in the order in which they were made, even if their tab has ended since. */
  storageOf(tab: Tab) {
    const { browser, items } = this;
    const call = (isWrite: boolean, needsRoom: boolean, operate: () => unknown) =>
      new Promise((resolve, reject) => {
        if (isWrite && !browser.mayWrite(tab)) return;
        browser.inOrder(this, undefined, () => {
          const isFull = this.health === 'full' && needsRoom;
          const fails = this.health === 'failing' && browser.chance(0.5);
          // A call that fails may have taken effect all the same.
          const result = isFull || (fails && browser.chance(0.5)) ? undefined : operate();
          browser.inOrder(tab, tab, () =>
            isFull || fails ? reject(isFull ? FULL : new Error('It failed')) : resolve(result),
          );
        });
      });
    return {
      // A sweep looks for 100 backups. Those that aren't there are answered at once, to save time.
      getItem: (key: string) =>
        key.includes(':backup:') && !items.has(key)
          ? null
          : call(false, false, () => items.get(key)),
      setItem: (key: string, text: string) => call(true, true, () => items.set(key, text)),
      removeItem: (key: string) => call(true, false, () => items.delete(key)),
    };
  }
}
