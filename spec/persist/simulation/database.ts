import type { SimulatedBrowser, Tab } from './browser';
import { FULL } from './web-storage';

interface Handlers {
  result?: unknown;
  onsuccess?: () => void;
  oncomplete?: () => void;
  onabort?: () => void;
}

interface Transaction {
  readonly tab: Tab;
  readonly writes: boolean;
  /** Set until it has begun. */
  start?: (() => void) | undefined;
}

/** IndexedDB: as much of its interface as the marker uses, and an app's async storage on it. */
export class Database {
  readonly markers = new Map<string, unknown>();
  readonly items = new Map<string, string>();
  /** How the app's storage treats a call now. */
  health: 'good' | 'failing' | 'full' = 'good';
  /** The marker's transactions that haven't ended, oldest first. */
  readonly #open = new Set<Transaction>();

  constructor(private readonly browser: SimulatedBrowser) {}

  /**
   * A transaction's read and write are one step, and a crash may come before or after it. It keeps later
   * ones waiting, unless both only read, until its tab has heard its last answer or committed it.
   */
  of(tab: Tab) {
    const { browser, markers } = this;
    const transaction = (_store: string, mode: string) => {
      const handlers: Handlers = {};
      const own: Transaction = { tab, writes: mode === 'readwrite' };
      const later = (run: () => void) => browser.inOrder(tab.globals, tab, run);
      let isCommitted = false;
      const store = {
        get: (key: string) => {
          const request: Handlers = {};
          own.start = () =>
            later(() => {
              if (!this.#open.has(own)) return;
              request.result = markers.get(key);
              request.onsuccess?.();
              if (isCommitted || !own.writes) this.#end(own);
              later(() => (this.#end(own), handlers.oncomplete?.()));
            });
          if (tab.state !== 'gone') this.#open.add(own);
          this.#startNext();
          return request;
        },
        put: (value: unknown, key: string) => browser.mayWrite(tab) && markers.set(key, value),
      };
      const abort = () => {
        if (!this.#open.has(own)) throw new Error('The transaction has finished.');
        this.#end(own);
        later(() => handlers.onabort?.());
      };
      return Object.assign(handlers, {
        objectStore: () => store,
        abort,
        commit: () => (isCommitted = true),
      });
    };
    return {
      open() {
        const request: Handlers = { result: { transaction, close: () => undefined } };
        browser.after(0, tab, () => request.onsuccess?.());
        return request;
      },
    };
  }

  endAllOf(tab: Tab): void {
    for (const each of this.#open) if (each.tab === tab) this.#end(each);
  }

  #end(transaction: Transaction): void {
    this.#open.delete(transaction);
    this.#startNext();
  }

  #startNext(): void {
    const all = [...this.#open];
    for (const [index, each] of all.entries()) {
      if (all.slice(0, index).some(({ writes }) => writes || each.writes)) return;
      each.start?.();
      each.start = undefined;
    }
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
