import { isPromiseLike } from '../../inner.js';
import { namedError } from '../../base/mistake.js';
import { expectStorage } from '../check-options.js';
import { within } from '../delay.js';
import { webStorage } from '../tabs/page-events.js';
import type { Awaitable, PersistenceOptions, Text, TextStorage } from '../persist-types.js';
import { refusePromise } from './run-steps.js';

/** The app's storage, made uniform: it gives text or `null`, and a read never takes for ever. */
export class RecordStorage {
  /** Whether it has answered every call at once so far. */
  isSynchronous = true;

  constructor(
    private readonly given: PersistenceOptions['storage'],
    private readonly readTimeout: number,
  ) {}

  /** What two persistences on the same storage have in common. */
  get identity(): object {
    try {
      return this.open();
    } catch {
      return this;
    }
  }

  /** Whether each tab has one of its own. */
  get isPrivateToTab(): boolean {
    return this.identity === webStorage('sessionStorage');
  }

  read(key: string): Awaitable<Text> {
    const value = this.noteTiming(this.open().getItem(key));
    if (!isPromiseLike(value)) return toText(value);
    return within<unknown>(this.readTimeout, value, () => {
      throw namedError('TimeoutError', `The storage gave no answer in ${this.readTimeout} ms.`);
    }).then(toText);
  }

  /** Stores the text, or removes the key. */
  write(key: string, text: Text): unknown {
    const storage = this.open();
    return this.noteTiming(text === null ? storage.removeItem(key) : storage.setItem(key, text));
  }

  private open(): TextStorage {
    const { given } = this;
    if ('getItem' in given) return given;
    const storage = refusePromise(given(), 'storage', 'await the storage, and then pass it');
    expectStorage(storage);
    return storage;
  }

  private noteTiming(result: unknown): unknown {
    if (isPromiseLike(result)) this.isSynchronous = false;
    return result;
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
