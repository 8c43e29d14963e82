import { beginCall, noteStatusRead, type Reply } from './backend.js';
import { httpCall, type WriteBody } from './http-parts.js';

type Listener = (event: object) => void;

/** Events as `XMLHttpRequest` has them, with `on…` properties. Node has no ProgressEvent. */
class Events {
  readonly #listeners = new Map<string, Set<Listener>>();

  addEventListener(type: string, listener: Listener): void {
    this.#listeners.set(type, (this.#listeners.get(type) ?? new Set<Listener>()).add(listener));
  }

  removeEventListener(type: string, listener: Listener): void {
    this.#listeners.get(type)?.delete(listener);
  }

  protected emit(type: string): void {
    const event = { type, target: this, currentTarget: this, loaded: 0, total: 0 };
    (Reflect.get(this, `on${type}`) as Listener | null | undefined)?.call(this, event);
    for (const listener of [...(this.#listeners.get(type) ?? [])]) listener.call(this, event);
  }
}

/** An `XMLHttpRequest` whose calls go to the sweep. */
export function fakeXhr(writeBody: WriteBody): unknown {
  const states = { UNSENT: 0, OPENED: 1, HEADERS_RECEIVED: 2, LOADING: 3, DONE: 4 };

  class FakeXhr extends Events {
    readonly upload = new Events();
    readyState = states.UNSENT;
    status = 0;
    statusText = '';
    responseType = '';
    responseText = '';
    responseURL = '';
    withCredentials = false;
    onloadend = null;
    #method = 'GET';
    #abandon: (() => void) | undefined;

    get response(): unknown {
      if (['', 'text'].includes(this.responseType)) return this.responseText;
      return this.status ? (JSON.parse(this.responseText) as unknown) : null;
    }

    open(method: unknown, url: unknown): void {
      this.#method = String(method);
      this.responseURL = String(url);
      this.readyState = states.OPENED;
    }

    send(body?: unknown): void {
      const call = httpCall(this.#method, this.responseURL, body);
      this.#abandon = beginCall(call, undefined, (reply) => this.#take(reply));
    }

    abort(): void {
      if (!this.#abandon) return;
      this.#abandon();
      this.#end('abort');
    }

    getResponseHeader(name: string): string | null {
      return this.status && name.toLowerCase() === 'content-type' ? 'application/json' : null;
    }

    getAllResponseHeaders(): string {
      return this.status ? 'content-type: application/json\r\n' : '';
    }

    setRequestHeader(): void {}

    overrideMimeType(): void {}

    #take({ result, value }: Reply): void {
      if (result === 'error') {
        this.#end('error');
        return;
      }
      // Every client that is built on this class looks at the status.
      if (result === 'status') noteStatusRead();
      [this.status, this.statusText] =
        result === 'success' ? [200, 'OK'] : [500, 'Internal Server Error'];
      this.responseText = writeBody(value);
      this.#end('load');
    }

    #end(type: 'load' | 'error' | 'abort'): void {
      this.#abandon = undefined;
      this.readyState = states.DONE;
      for (const each of ['readystatechange', type, 'loadend']) this.emit(each);
    }
  }

  Object.assign(FakeXhr.prototype, states);
  return Object.assign(FakeXhr, states);
}
