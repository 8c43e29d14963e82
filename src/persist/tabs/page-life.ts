import { isPageHidden, page } from './page.js';

export interface PageListener {
  /** The page is out of sight, and may be killed with no further event. */
  hidden(): void;
  shown(): void;
  /** The page is being closed, reloaded, frozen or put into the back/forward cache. */
  left(): void;
  /** The page runs again after `left`. It has caught up when the Promise resolves. */
  returned(): Promise<unknown>;
}

/** Follows what a browser does to the page. Without a page, nothing happens. */
export class PageLife {
  isAway = false;
  /** True from when the page returns until it has caught up, even if it leaves again meanwhile. */
  isBehind = false;
  /** Pending from when the page is frozen until it has returned. */
  frozen: Promise<void> | undefined;
  #thaw: (() => void) | undefined;
  readonly #undo: (() => void)[] = [];

  constructor(private readonly listener: PageListener) {
    const { document, window } = page;
    // React Native has a `window`, but no document and no such events.
    if (!document) return;
    const onReturn = (): void => void this.#return();
    const onHide = (): void => {
      this.#on(window, 'pageshow', onReturn);
      this.#leave();
    };
    this.#on(document, 'visibilitychange', () => listener[isPageHidden() ? 'hidden' : 'shown']());
    this.#on(window, 'pagehide', onHide);
    // As it closes a tab, Firefox cuts one listener short, and lets the next one run.
    if (window && 'mozInnerScreenX' in window) this.#on(window, 'pagehide', () => onHide());
    if (!('onfreeze' in document)) return;
    this.#on(document, 'resume', onReturn);
    this.#on(document, 'freeze', () => {
      this.frozen ??= new Promise((resolve) => (this.#thaw = resolve));
      this.#leave();
    });
  }

  stop(): void {
    for (const undo of this.#undo.splice(0)) undo();
  }

  #on(target: EventTarget | undefined, type: string, handle: () => void): void {
    target?.addEventListener(type, handle);
    this.#undo.push(() => target?.removeEventListener(type, handle));
  }

  #leave(): void {
    this.listener.left();
    this.isAway = true;
  }

  async #return(): Promise<void> {
    if (!this.isAway) return;
    this.isAway = false;
    this.isBehind = true;
    await this.listener.returned();
    // The page may have left again meanwhile.
    if (this.isAway as boolean) return;
    this.isBehind = false;
    this.frozen = undefined;
    this.#thaw?.();
  }
}
