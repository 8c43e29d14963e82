const page = globalThis as Partial<typeof globalThis>;

export function isPageHidden(): boolean {
  return page.document?.visibilityState === 'hidden';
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
