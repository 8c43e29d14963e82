import { isPromiseLike } from '../../inner.js';
import { expectNoPromise, mistake } from '../../base/mistake.js';
import { isContentScript, webStorage } from '../tabs/page.js';
import { noAnswer, within } from '../time-limit.js';
import type { Awaitable, PersistenceOptions, Text, TextStorage } from '../persist-types.js';

/** A wrapper around `sessionStorage` answers well within this. */
const PROBE_MS = 50;

/** The app's storage, made uniform: it gives text or `null`, and a read never takes for ever. */
export class RecordStorage {
  /** Whether the storage has answered every call synchronously so far. */
  isSynchronous = true;
  /**
   * Whether each tab has its own storage, as with `sessionStorage`. Known once `probe` has ended.
   */
  isPrivateToTab = false;
  /** What two persistences on the same storage have in common. */
  readonly identity: object;

  constructor(
    private readonly given: PersistenceOptions['storage'],
    private readonly readTimeout: number,
  ) {
    try {
      this.identity = this.#open();
    } catch {
      this.identity = this;
    }
  }

  /**
   * The web storage in which notes can be left synchronously. A note must reach only those who can
   * read the records, so a content script, whose `localStorage` is the visited site's, has no such
   * place unless it keeps its records there too.
   */
  get notePlace(): Storage | undefined {
    const place = webStorage(this.isPrivateToTab ? 'sessionStorage' : 'localStorage');
    return isContentScript() && place !== this.identity ? undefined : place;
  }

  /**
   * Finds out whether the storage is `sessionStorage`, even behind a wrapper. It puts a key into
   * `sessionStorage`, and sees whether the app's storage can read that key.
   */
  async probe(key: string): Promise<void> {
    const session = webStorage('sessionStorage');
    this.isPrivateToTab = this.identity === session;
    if (!session || !this.notePlace || this.notePlace === this.identity) return;
    try {
      session.setItem(key, '1');
      const read = async (): Promise<Text> => toText(await this.#open().getItem(key));
      this.isPrivateToTab = (await within(PROBE_MS, read(), () => null)) === '1';
    } catch {
      // If the storage is broken, reading the records reports it.
    }
    session.removeItem(key);
  }

  read(key: string): Awaitable<Text> {
    const value = this.#noteTiming(this.#open().getItem(key));
    if (!isPromiseLike(value)) return toText(value);
    return within<unknown>(this.readTimeout, value, () => {
      throw noAnswer(this.readTimeout);
    }).then(toText);
  }

  /** Stores the text, or removes the key. */
  write(key: string, text: Text): unknown {
    const storage = this.#open();
    return this.#noteTiming(text === null ? storage.removeItem(key) : storage.setItem(key, text));
  }

  #open(): TextStorage {
    const { given } = this;
    if ('getItem' in given) return given;
    const storage = expectNoPromise(given(), 'storage', 'await the storage, and then pass it');
    expectStorage(storage);
    return storage;
  }

  #noteTiming(result: unknown): unknown {
    if (isPromiseLike(result)) this.isSynchronous = false;
    return result;
  }
}

export function expectStorage(storage: unknown): void {
  expectMethods(storage, 'storage', ['getItem', 'setItem', 'removeItem']);
}

export function expectMethods(value: unknown, subject: string, methods: readonly string[]): void {
  const given = Object(value) as Record<string, unknown>;
  if (methods.some((method) => typeof given[method] !== 'function')) {
    throw mistake(`a ${subject} with ${methods.join(', ')}`, value);
  }
}

/** Some stores, such as unstorage, parse JSON as they read it. */
function toText(value: unknown): Text {
  if (value === null || value === undefined) return null;
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** Whether an error says that there is no room, in the words of browsers, SQLite or a file system. */
export function isStorageFull(error: unknown): boolean {
  const { name, message, code } = Object(error) as Partial<Record<string, unknown>>;
  return /quota|ENOSPC|SQLITE_FULL|disk is full/i.test([name, message, code].join());
}
