const page = globalThis as Partial<typeof globalThis>;

export function isPageHidden(): boolean {
  return page.document?.visibilityState === 'hidden';
}

/** Calls `listener` when the page is hidden or closed. A hidden page may end with no further event. */
export function onPageLeave(listener: () => void): () => void {
  // React Native has a `window`, but no document and no such events.
  const { document, window } = page;
  if (!document) return () => undefined;
  const onVisibility = (): void => {
    if (isPageHidden()) listener();
  };
  document.addEventListener('visibilitychange', onVisibility);
  window?.addEventListener('pagehide', listener);
  return () => {
    document.removeEventListener('visibilitychange', onVisibility);
    window?.removeEventListener('pagehide', listener);
  };
}

/** Calls `listener` when the page becomes visible or the network returns. Returns the undo. */
export function onPageReturn(listener: () => void): () => void {
  const { document } = page;
  const onVisibility = (): void => {
    if (!isPageHidden()) listener();
  };
  document?.addEventListener('visibilitychange', onVisibility);
  page.addEventListener?.('online', listener);
  return () => {
    document?.removeEventListener('visibilitychange', onVisibility);
    page.removeEventListener?.('online', listener);
  };
}
