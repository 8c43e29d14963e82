// The storage that the tabs share, with a quota.
import type { TextStorage } from '../../../src/persist/persist-types';
import type { SimulatedBrowser, Tab } from '../../persist/simulation/browser';
import { FULL } from '../../persist/simulation/web-storage';
import type { Article } from './server';

const RECORD = 'app:articles';

export class Disk {
  /** How often a tab has tried to write the query's record. */
  writes = 0;
  hasBeenFull = false;
  readonly items: Map<string, string>;

  constructor(
    private readonly browser: SimulatedBrowser,
    private readonly isLocal: boolean,
    public quota: number,
  ) {
    this.items = isLocal ? browser.localStorage.items : browser.database.items;
  }

  get record(): string | undefined {
    return this.items.get(RECORD);
  }

  /** The answers in the query's record, whatever its shape. */
  articles(): Article[] {
    const found: Article[] = [];
    JSON.parse(this.record ?? 'null', (_, value: Partial<Article> | null) => {
      if (value?.body) found.push(value as Article);
      return value;
    });
    return found;
  }

  storageOf(tab: Tab): TextStorage {
    const { browser, isLocal } = this;
    const storage = isLocal
      ? (tab.globals.localStorage as TextStorage)
      : browser.database.storageOf(tab);
    const methods = (isLocal ? Object.getPrototypeOf(storage) : storage) as TextStorage;
    const setItem = methods.setItem.bind(storage);
    methods.setItem = (key, text) => {
      if (key === RECORD && tab.state !== 'gone') this.writes++;
      if (this.#hasRoom(key, text)) return setItem(key, text);
      this.hasBeenFull = true;
      if (isLocal) throw FULL;
      return new Promise((_, reject) => browser.inOrder(tab, tab, () => reject(FULL)));
    };
    return storage;
  }

  /** As in a browser, a write that takes no more room than the text it replaces always fits. */
  #hasRoom(key: string, text: string): boolean {
    const growth = text.length - (this.items.get(key)?.length ?? 0);
    const used = [...this.items.values()].reduce((sum, { length }) => sum + length, 0);
    return growth <= 0 || used + growth <= this.quota;
  }
}
