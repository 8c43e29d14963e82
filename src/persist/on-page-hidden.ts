export function isPageHidden(): boolean {
  return (globalThis as Partial<typeof globalThis>).document?.visibilityState === 'hidden';
}

/** Calls `handle` when a browser hides or leaves the page. Returns the undo. */
export function onPageHidden(handle: () => void): () => void {
  const { document, window } = globalThis as Partial<typeof globalThis>;
  const onVisibility = (): void => {
    if (isPageHidden()) handle();
  };
  // React Native has a `window`, but no document and no such events.
  if (!document) return () => undefined;
  document.addEventListener('visibilitychange', onVisibility);
  window?.addEventListener('pagehide', handle);
  return () => {
    document.removeEventListener('visibilitychange', onVisibility);
    window?.removeEventListener('pagehide', handle);
  };
}
