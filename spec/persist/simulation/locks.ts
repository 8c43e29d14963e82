import type { SimulatedBrowser, Tab } from './browser';

interface Request {
  readonly tab: Tab;
  readonly name: string;
  readonly isShared: boolean;
  readonly start: () => void;
}

/** Web Locks. A lock that is granted to a frozen tab stays held, as in a real browser. */
export class Locks {
  readonly #held = new Set<Request>();
  readonly #waiting = new Set<Request>();

  constructor(private readonly browser: SimulatedBrowser) {}

  of(tab: Tab) {
    const { browser } = this;
    return {
      query: () =>
        new Promise((resolve) => {
          const held = [...this.#held].map(({ name }) => ({ name }));
          browser.inOrder(tab, tab, () => resolve({ held }));
        }),
      request: (name: string, { mode, signal }: LockOptions, run: () => unknown) =>
        new Promise((resolve, reject) => {
          let isOver = false;
          const request: Request = {
            tab,
            name,
            isShared: mode === 'shared',
            start: () => {
              if (isOver) return;
              isOver = true;
              void Promise.resolve(run())
                .then(resolve, reject)
                .then(() => this.#release(request));
            },
          };
          signal?.addEventListener('abort', () => {
            if (isOver) return;
            isOver = true;
            this.#release(request);
            reject(signal.reason);
          });
          if (tab.state !== 'gone') this.#waiting.add(request);
          this.#grant();
        }),
    };
  }

  releaseAllOf(tab: Tab): void {
    for (const request of [...this.#waiting, ...this.#held]) {
      if (request.tab === tab) this.#release(request);
    }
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
      this.#held.add(request);
      this.browser.inOrder(request.tab, request.tab, request.start);
    }
  }
}
