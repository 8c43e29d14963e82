/**
 * When the element that has the focus is removed, a browser gives the focus to the page. This gives
 * it to the nearest element around that place with `tabindex="-1"`, so the keyboard goes on from there.
 */
export function keepFocus(root: HTMLElement): void {
  let path: HTMLElement[] = [];
  root.addEventListener('focusin', (event) => {
    path = event.composedPath().filter((target) => target instanceof HTMLElement);
  });
  new MutationObserver(() => {
    if (document.activeElement !== document.body || path[0]?.isConnected) return;
    path
      .find((it) => it.isConnected && it.matches('[tabindex="-1"]'))
      ?.focus({ preventScroll: true });
  }).observe(root, { childList: true, subtree: true });
}
