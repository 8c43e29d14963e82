const page = globalThis as Partial<typeof globalThis>;

/** What can happen to a page in a browser. */
export interface PageListener {
  /** It is out of sight, and may be killed with no further event. */
  hidden(): void;
  /** It is being closed, reloaded or put into the back/forward cache. */
  left(): void;
  /** It has come back from that cache. */
  returned(): void;
}

export function isPageHidden(): boolean {
  return page.document?.visibilityState === 'hidden';
}

/** Tells `listener` what happens to the page, if there is one. Returns the undo. */
export function watchPage(listener: PageListener): () => void {
  const { document, window } = page;
  // React Native has a `window`, but no document and no such events.
  if (!document) return () => undefined;

  let stopAwaitingReturn: (() => void) | undefined;
  const onVisibility = (): void => {
    if (isPageHidden()) listener.hidden();
  };
  const onShow = (): void => listener.returned();
  const onHide = (): void => {
    window?.addEventListener('pageshow', onShow, { once: true });
    stopAwaitingReturn = () => window?.removeEventListener('pageshow', onShow);
    listener.left();
  };
  document.addEventListener('visibilitychange', onVisibility);
  window?.addEventListener('pagehide', onHide);
  return () => {
    document.removeEventListener('visibilitychange', onVisibility);
    window?.removeEventListener('pagehide', onHide);
    stopAwaitingReturn?.();
  };
}

/** One of the browser's own storages, unless it is missing or forbidden. */
export function webStorage(name: 'localStorage' | 'sessionStorage'): Storage | undefined {
  try {
    return page.document && page[name];
  } catch {
    return undefined;
  }
}
