import type { Subscription } from 'rxjs';
import { webLocks } from '../tabs/web-locks.js';
import { createOwner, watchOwner, type Owner } from './owners.js';
import type { QueueStore } from './queue-store.js';
import type { StoredQueue } from './stored-queue.js';

/** Which entries are this tab's, and which it may adopt because their owner is gone. */
export class Ownership {
  readonly #onGone: () => void;
  #self: Owner | undefined;
  readonly #watches = new Map<string, Subscription>();
  readonly #gone = new Set<string>();
  /**
   * The first entry's id and tries. Without Web Locks, a change in these is an owner's only sign of
   * life.
   */
  #progress = '';

  constructor(onGone: () => void) {
    this.#onGone = onGone;
  }

  /** This tab's id as an owner, or `undefined` while the tab isn't an owner. */
  get id(): string | undefined {
    return this.#self?.id;
  }

  /** Makes this tab an owner. */
  claim(): string {
    return (this.#self ??= createOwner()).id;
  }

  /** Stops being an owner. Other tabs learn of it only when the returned function is called. */
  resign(): () => void {
    const self = this.#self;
    this.#self = undefined;
    return () => self?.life.unsubscribe();
  }

  /** Watches the other owners that have entries in this queue, and stops watching the rest. */
  watch(queue: StoredQueue): void {
    const [head] = queue;
    const progress = `${head?.id} ${head?.tries}`;
    const owners = new Set(queue.map(({ owner }) => owner));
    for (const [owner, watch] of this.#watches) {
      if (owners.has(owner) && progress === this.#progress) continue;
      watch.unsubscribe();
      this.#watches.delete(owner);
    }
    this.#progress = progress;

    for (const owner of owners) {
      if (owner === this.id || this.#watches.has(owner) || this.#gone.has(owner)) continue;
      const then = (isSure: boolean): void => {
        // Silence proves nothing about an owner whose entries wait behind another owner's.
        if (!isSure && owner !== head?.owner) return;
        this.#watches.delete(owner);
        this.#gone.add(owner);
        this.#onGone();
      };
      this.#watches.set(owner, watchOwner(owner, then));
    }
  }

  /**
   * Claims the entries of owners that are gone. The next save shows whether another tab was first.
   */
  adopt(queue: StoredQueue, store: QueueStore): void {
    for (const from of this.#gone) move(queue, from, this.claim(), store);
    this.#gone.clear();
  }

  /**
   * Without Web Locks, marks this tab's entries as ownerless, so that other tabs adopt them at
   * once.
   */
  handOver(store: QueueStore): void {
    if (this.id && !webLocks()) move(store.queue, this.id, '', store);
  }
}

function move(queue: StoredQueue, from: string, to: string, store: QueueStore): void {
  const ids = queue.filter(({ owner }) => owner === from).map(({ id }) => id);
  if (ids.length) store.change({ type: 'move', ids, from, to });
}
