import { useEffect, useLayoutEffect } from 'react';

/** A layout effect, except on a server, where React 18 warns of one. */
export const useEarlyEffect = 'window' in globalThis ? useLayoutEffect : useEffect;

/** Calls `task` in a microtask: after the effects that React is running, and StrictMode's second mount. */
export function afterCommit(task: () => void): void {
  void Promise.resolve().then(task);
}
