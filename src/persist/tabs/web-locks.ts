// Web Locks, used so that a frozen page keeps nobody waiting.
//
// A page gives its locks up as it is frozen. But a lock that the browser has granted, and that
// hasn't reached the page yet, stays held until the page wakes, even if its request is aborted. So
// a page that freezes with a request open asks for one more lock, `FROZEN`. That lock is stuck in
// the same way and for just as long, and tells the other tabs that its holder is frozen.
import { isBrowser, onFreeze, page } from './page.js';

const FROZEN = 'epic-runtime frozen';

const nothing = (): undefined => undefined;

/** The browser's Web Locks. A page that isn't served securely has none. */
export function webLocks(): LockManager | undefined {
  return isBrowser() ? (page.navigator as Partial<Navigator> | undefined)?.locks : undefined;
}

/** As `locks.request`, for a lock that others wait for or count. */
export function requestLock(
  locks: LockManager,
  name: string,
  options: LockOptions,
  hold: () => unknown,
): Promise<unknown> {
  const answered = onFreeze(
    () => void locks.request(FROZEN, { mode: 'shared' }, nothing).catch(nothing),
  );
  return locks.request(name, options, () => (answered(), hold())).finally(answered);
}

/**
 * Holds a shared lock until `released` settles. Resolves once other tabs can see the lock, or the
 * browser has refused it.
 */
export function holdLock(locks: LockManager, name: string, released: Promise<void>): Promise<void> {
  return new Promise((resolve) => {
    requestLock(locks, name, { mode: 'shared' }, () => (resolve(), released)).catch(() =>
      resolve(),
    );
  });
}

/** The names of the locks that running pages hold or, with `byFrozen`, that frozen pages hold. */
export async function heldLocks(locks: LockManager, byFrozen = false): Promise<string[]> {
  // A sandboxed frame has `navigator.locks`, but refuses its use.
  const { held = [] } = (await locks.query().catch(nothing)) ?? {};
  const frozen = held.filter(({ name }) => name === FROZEN).map(({ clientId }) => clientId);
  return held.flatMap(({ name = '', clientId }) =>
    frozen.includes(clientId) === byFrozen ? name : [],
  );
}

/** If a frozen page holds this lock, passes the lock to the next tab in line. It never rejects. */
export async function freeLock(locks: LockManager, name: string): Promise<void> {
  const stuck = await heldLocks(locks, true);
  if (!stuck.includes(name)) return;
  // Only one tab at a time may steal, or a second tab would rob the next rightful holder. So
  // stealing has a lock of its own. Its name has the number of stuck locks, which changes if the
  // stealing tab freezes too.
  await requestLock(locks, `${FROZEN} ${stuck.length}`, {}, async () => {
    const isStuck = (await heldLocks(locks, true)).includes(name);
    if (isStuck) await requestLock(locks, name, { steal: true }, nothing);
  }).catch(nothing);
}
