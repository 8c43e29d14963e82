// Tells which owners of entries are alive. In a browser each owner holds a Web Lock, which the
// browser releases however the tab ends. Outside a browser, only the owners in this process count
// as alive.
import { Subscription } from 'rxjs';
import { after } from '../../base/delay.js';
import { newId } from '../../base/new-id.js';
import { processWide } from '../../base/process-wide.js';
import { webLocks } from '../tabs/web-locks.js';

/** Twice the longest default wait between tries, so an owner that is alive has tried meanwhile. */
const SILENCE_MS = 60_000;

const inThisProcess = /* @__PURE__ */ processWide('owners', new Map<string, Subscription>());

const lockOf = (owner: string): string => `epic-runtime outbox ${owner}`;

/** An owner, which is alive until `life` is unsubscribed. Its id is never used again. */
export interface Owner {
  readonly id: string;
  readonly life: Subscription;
}

export function createOwner(): Owner {
  const id = newId();
  const life = new Subscription(() => inThisProcess.delete(id));
  inThisProcess.set(id, life);
  // A sandboxed frame has `navigator.locks`, but refuses its use.
  webLocks()
    ?.request(lockOf(id), {}, () => new Promise<void>((release) => life.add(release)))
    .catch(() => undefined);
  return { id, life };
}

/**
 * Calls `then`, never synchronously, when an owner is gone. A page without Web Locks can't know
 * when that is, so it calls `then` after a long wait, with `isSure` false.
 */
export function watchOwner(owner: string, then: (isSure: boolean) => void): Subscription {
  const abort = new AbortController();
  const watch = new Subscription(() => abort.abort());
  const gone = (): void => void Promise.resolve().then(() => watch.closed || then(true));
  const wait = (): void => watch.add(after(SILENCE_MS, () => then(false)));
  const locks = webLocks();
  if (locks) {
    // The request is shared, so that a tab that is frozen when it gets the lock keeps no other tab
    // waiting.
    locks.request(lockOf(owner), { mode: 'shared', signal: abort.signal }, gone).catch(wait);
  } else if (owner && 'document' in globalThis) {
    wait();
  } else {
    (inThisProcess.get(owner) ?? Subscription.EMPTY).add(gone);
  }
  return watch;
}
