import type { SimulatedBrowser, Tab } from './browser';

interface Request {
  readonly tab: Tab;
  readonly name: string;
  readonly isShared: boolean;
  readonly start: () => void;
  readonly onStolen: () => void;
}

/**
 * Web Locks. As in Chromium, a lock that has been granted stays held until its tab has run the task
 * that brings it, even if the tab has aborted the request since.
 */
export class Locks {
  readonly #held = new Set<Request>();
  readonly #waiting = new Set<Request>();

  constructor(private readonly browser: SimulatedBrowser) {}

  of(tab: Tab) {
    const { browser } = this;
    return {
      query: () =>
        new Promise((resolve) => {
          const held = [...this.#held].map((each) => ({
            name: each.name,
            clientId: each.tab.number,
          }));
          browser.inOrder(tab, tab, () => resolve({ held }));
        }),
      request: (name: string, { mode, signal, steal }: LockOptions, run: () => unknown) =>
        new Promise((resolve, reject) => {
          let isOver = false;
          const request: Request = {
            tab,
            name,
            isShared: mode === 'shared',
            start: () => {
              if (isOver) return this.#release(request);
              isOver = true;
              void Promise.resolve(run())
                .then(resolve, reject)
                .then(() => this.#release(request));
            },
            onStolen: () => reject(new Error('The lock was stolen.')),
          };
          signal?.addEventListener('abort', () => {
            if (isOver) return;
            isOver = true;
            if (this.#waiting.has(request)) this.#release(request);
            reject(signal.reason);
          });
          if (tab.state === 'gone') return;
          if (steal) this.#steal(request);
          else this.#waiting.add(request);
          this.#grant();
        }),
    };
  }

  releaseAllOf(tab: Tab): void {
    for (const request of [...this.#waiting, ...this.#held]) {
      if (request.tab === tab) this.#release(request);
    }
  }

  #steal(thief: Request): void {
    for (const request of this.#held) {
      if (request.name !== thief.name) continue;
      this.#held.delete(request);
      this.browser.inOrder(request.tab, request.tab, request.onStolen);
    }
    this.#hold(thief);
  }

  #hold(request: Request): void {
    this.#held.add(request);
    this.browser.inOrder(request.tab, request.tab, request.start);
  }

  #release(request: Request): void {
    this.#waiting.delete(request);
    this.#held.delete(request);
    this.#grant();
  }

  #grant(): void {
    for (const request of this.#waiting) {
      const blocks = ({ name, isShared }: Request) =>
        name === request.name && !(isShared && request.isShared);
      if ([...this.#held].some(blocks)) continue;
      this.#waiting.delete(request);
      this.#hold(request);
    }
  }
}
