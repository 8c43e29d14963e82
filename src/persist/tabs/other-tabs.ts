import { processWide } from '../../base/process-wide.js';
import { newTabId } from '../format/receipts.js';
import type { RecordStorage } from '../storage/record-storage.js';
import { within } from '../time-limit.js';
import { page } from './page.js';
import { heldLocks, holdLock, webLocks } from './web-locks.js';

/** How long a new tab's first write waits for the other tabs to answer its greeting. */
const GREETING_MS = 1000;

/** Word that a record may have changed. */
export interface News {
  /** `null` stands for every key. */
  readonly key: string | null;
  readonly removed: boolean;
  /** When the slice was reset, if that is what happened. */
  readonly resetAt?: number | undefined;
  /**
   * Whether the reset is in the marker that the hearer reads. If not, only this news tells of it.
   */
  readonly isMarked?: boolean | undefined;
  /** The number of the writer's notice. */
  readonly notice?: number | undefined;
}

export const ANY_RECORD: News = { key: null, removed: false };

type Message = News | { readonly greeting: 'hello' | 'welcome'; readonly newcomer: string };

/** What a persistence stores, and whether it follows other tabs. */
interface App {
  readonly prefix: string;
  readonly slices: readonly string[];
  readonly sync: boolean;
}

/** Persistences in this page or process that share a storage object count as tabs too. */
const neighbours = /* @__PURE__ */ processWide(
  'neighbours',
  new WeakMap<object, Set<(news: News) => void>>(),
);

/** The persistences of a page that have joined the tabs, by their ids. */
const joinedIn = /* @__PURE__ */ processWide(
  'joined',
  new WeakMap<object, Map<string, OtherTabs>>(),
);

/** Knows whether the app is open in other tabs, and exchanges news with them. */
export class OtherTabs {
  /** This tab's name in receipts. */
  readonly id = newTabId();
  /**
   * Names the channel and the lock. It isn't a `#private` field, since an instance from the
   * package's other build (ESM or CommonJS) reads it too.
   */
  private readonly name: string;
  #seen = false;
  #greeted: Promise<void> | undefined;
  #onWelcome: (() => void) | undefined;
  #channel: BroadcastChannel | undefined;
  #undo: (() => void)[] = [];
  readonly #joinedHere: Map<string, OtherTabs>;

  constructor(
    private readonly app: App,
    private readonly storage: RecordStorage,
    private readonly hear: (news: News) => void,
  ) {
    this.name = `epic-runtime ${app.prefix}`;
    const here = page.document ?? this;
    this.#joinedHere = joinedIn.get(here) ?? new Map<string, OtherTabs>();
    joinedIn.set(here, this.#joinedHere);
  }

  /** Whether another tab has shown itself in this visit. */
  get exist(): boolean {
    return this.#seen;
  }

  /** Whether another tab, or another persistence of this process, may be reading the records. */
  get areListening(): boolean {
    return this.#seen || (neighbours.get(this.storage.identity)?.size ?? 0) > 1;
  }

  /**
   * Pending until the other tabs have answered this tab's greeting. Until then another tab may
   * believe that it is alone, and write without taking turns.
   */
  get greeted(): Promise<void> | undefined {
    return this.#greeted;
  }

  /** Starts to listen, and makes this tab known. It never rejects. */
  async join(): Promise<void> {
    const { identity, isPrivateToTab } = this.storage;
    const listeners = neighbours.get(identity) ?? new Set();
    neighbours.set(identity, listeners.add(this.hear));
    this.#undo.push(() => listeners.delete(this.hear));
    if (isPrivateToTab || !(page.document ?? this.app.sync)) return;

    this.#openChannel();
    if (this.#channel ?? this.app.sync) this.#listenToStorage();
    const locks = page.document && webLocks();
    this.#joinedHere.set(this.id, this);
    this.#undo.push(() => this.#joinedHere.delete(this.id));
    const others = locks ? await within(GREETING_MS, this.#count(locks), () => 0) : 0;
    if (others) this.#awaitWelcomes(others);
    this.#post({ greeting: 'hello', newcomer: this.id });
  }

  /**
   * Stops listening. An open channel or a held lock would keep the page out of the back/forward
   * cache.
   */
  leave(): void {
    for (const undo of this.#undo.splice(0)) undo();
  }

  announce(news: News): void {
    this.#post(news);
    for (const hear of neighbours.get(this.storage.identity) ?? []) {
      if (hear !== this.hear) hear({ ...news, isMarked: true });
    }
  }

  /** Counts the other tabs among the holders of Web Locks. */
  countIn(held: readonly string[]): number {
    const holders = held.filter((name) => name === this.name).length;
    const partners = [...this.#joinedHere.values()].filter((each) => this.#isPartner(each));
    const others = Math.max(0, holders - 1 - partners.length);
    this.#seen ||= others > 0;
    return others;
  }

  /** Whether this persistence, or another of this page and prefix, stores a slice. */
  isStoredHere(name: string): boolean {
    const here = [this, ...this.#joinedHere.values()];
    return here.some((each) => each.name === this.name && each.app.slices.includes(name));
  }

  /**
   * Whether `other` is a persistence of this page and prefix that stores different slices, as the
   * members of a composite do. Such a partner doesn't count as another tab.
   */
  #isPartner(other: OtherTabs | undefined): boolean {
    if (!other || other === this || other.name !== this.name) return false;
    return !other.app.slices.some((name) => this.app.slices.includes(name));
  }

  #post(message: Message): void {
    this.#channel?.postMessage({ ...message, sender: this.id });
  }

  /**
   * Counts the other tabs. Each holds a shared lock, which the browser releases however the tab
   * ends.
   */
  async #count(locks: LockManager): Promise<number> {
    const left = new Promise<void>((resolve) => this.#undo.push(resolve));
    await holdLock(locks, this.name, left);
    return this.countIn(await heldLocks(locks));
  }

  #awaitWelcomes(count: number): void {
    let missing = count;
    const all = new Promise<void>((resolve) => {
      this.#onWelcome = () => {
        if (--missing === 0) resolve();
      };
    });
    this.#greeted = within(GREETING_MS, all, () => undefined).then(() => {
      this.#greeted = undefined;
    });
  }

  #openChannel(): void {
    if (!page.BroadcastChannel) return;
    const channel = (this.#channel = new page.BroadcastChannel(this.name));
    channel.onmessage = ({ data }) => this.#receive(Object(data) as Message);
    // In Node, a channel would keep the process alive.
    (channel as { unref?: () => void }).unref?.();
    this.#undo.push(() => {
      channel.close();
      this.#channel = undefined;
    });
  }

  #receive(message: Message & { readonly sender?: string }): void {
    if (this.#isPartner(this.#joinedHere.get(message.sender ?? ''))) return;
    this.#seen = true;
    if (!('greeting' in message)) this.hear(message);
    else if (message.greeting === 'hello') {
      this.#post({ ...message, greeting: 'welcome' });
    } else if (message.newcomer === this.id) this.#onWelcome?.();
  }

  /**
   * The `storage` event adds two things to the channel: it also reports writes by code that sends
   * no news, and it comes only once this tab can read the change.
   */
  #listenToStorage(): void {
    const window = page.document && page.window;
    const onStorage = ({ key, newValue }: StorageEvent): void =>
      this.hear({ key, removed: newValue === null });
    window?.addEventListener('storage', onStorage);
    this.#undo.push(() => window?.removeEventListener('storage', onStorage));
  }
}
