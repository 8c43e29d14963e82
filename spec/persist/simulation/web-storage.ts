import type { SimulatedBrowser, Tab } from './browser';

interface Write {
  readonly number: number;
  readonly by: Tab;
  readonly key: string;
  readonly text: string | null;
}

/** One tab's copy, and the writes that are on their way to it. */
interface Copy {
  readonly tab: Tab;
  readonly items: Record<string, string>;
  readonly coming: Write[];
  /** For each key, the number of the last write that the copy has. */
  readonly latest: Map<string, number>;
}

export const FULL = Object.assign(new Error('No room'), { name: 'QuotaExceededError' });

/** `localStorage`, of which each tab reads a copy that follows the others' writes with a delay. */
export class WebStorage {
  readonly items = new Map<string, string>();
  isFull = false;
  readonly #copies: Copy[] = [];
  #writes = 0;

  constructor(private readonly browser: SimulatedBrowser) {}

  of(tab: Tab): Storage {
    const methods = {
      getItem: (key: string) => items[key] ?? null,
      setItem: (key: string, text: string) => {
        if (this.isFull) throw FULL;
        this.#write(tab, key, text);
      },
      removeItem: (key: string) => key in items && this.#write(tab, key, null),
    };
    const items = Object.create(methods) as Record<string, string>;
    for (const [key, text] of this.items) items[key] = text;
    this.#copies.push({ tab, items, coming: [], latest: new Map() });
    return items as Storage;
  }

  /**
   * Has a tab's writes arrive everywhere. That is assumed of a tab that ends or is frozen: its notice
   * goes with it, and nothing else tells the others that their copies are stale.
   */
  deliverWritesOf(tab: Tab): void {
    for (const copy of this.#copies) {
      this.#deliver(copy, copy.coming.findLast(({ by }) => by === tab)?.number ?? 0);
    }
  }

  /** The browser empties it, in every tab's copy, and no event says so. */
  clear(): void {
    this.items.clear();
    for (const { items, coming } of this.#copies) {
      coming.length = 0;
      for (const key of Object.keys(items)) Reflect.deleteProperty(items, key);
    }
  }

  #write(by: Tab, key: string, text: string | null): void {
    const { browser } = this;
    if (!browser.mayWrite(by)) return;
    const write = { number: ++this.#writes, by, key, text };
    if (text === null) this.items.delete(key);
    else this.items.set(key, text);
    for (const copy of this.#copies) {
      if (copy.tab === by) apply(copy, write);
      else if (copy.tab.state !== 'gone') {
        copy.coming.push(write);
        const deliver = () => this.#deliver(copy, write.number);
        browser.inOrder(copy, undefined, deliver, browser.settings.staleness);
      }
    }
  }

  #deliver(copy: Copy, through: number): void {
    while (copy.coming[0] && copy.coming[0].number <= through) {
      const write = copy.coming.shift()!;
      const event = { key: write.key, newValue: write.text };
      apply(copy, write);
      this.browser.after(0, copy.tab, () => copy.tab.window.emit('storage', event));
    }
  }
}

function apply({ items, latest }: Copy, { number, key, text }: Write): void {
  if (number < (latest.get(key) ?? 0)) return;
  latest.set(key, number);
  if (text === null) Reflect.deleteProperty(items, key);
  else items[key] = text;
}
