// The browser's globals. Outside a browser, any of them may be missing.

interface Extension {
  readonly runtime?: { readonly id?: string };
}

export const page = globalThis as Partial<typeof globalThis> & {
  readonly chrome?: Extension;
  readonly browser?: Extension;
  readonly WorkerGlobalScope?: unknown;
};

/** Whether this is a page or a worker. Node has Web Locks too, but no origin whose storage is shared. */
export function isBrowser(): boolean {
  return Boolean(page.document ?? page.WorkerGlobalScope);
}

/** Whether this is an extension's script in a page of a visited site. */
export function isContentScript(): boolean {
  const id = page.chrome?.runtime?.id ?? page.browser?.runtime?.id;
  return Boolean(id) && !page.location?.protocol.endsWith('-extension:');
}

export function isPageHidden(): boolean {
  return page.document?.visibilityState === 'hidden';
}

/** One of the browser's own storages, unless it is missing or forbidden. */
export function webStorage(name: 'localStorage' | 'sessionStorage'): Storage | undefined {
  try {
    return page.document && page[name];
  } catch {
    return undefined;
  }
}

/** Calls `listener`, ahead of the page's other listeners, if the page is frozen. Returns the undo. */
export function onFreeze(listener: () => void): () => void {
  const { document } = page;
  if (!document || !('onfreeze' in document)) return () => undefined;
  document.addEventListener('freeze', listener, true);
  return () => document.removeEventListener('freeze', listener, true);
}
