import { after } from '../../base/delay.js';
import type { Kernel } from '../../inner.js';
import type { QueueRecord } from '../outbox-seam.js';
import { onFreeze } from '../tabs/page.js';
import type { OutboxOptions } from './outbox-types.js';
import { Ownership } from './ownership.js';
import type { QueueStore } from './queue-store.js';
import type { RuntimeLink } from './runtime-link.js';
import type { StoredQueue, StoredEntry } from './stored-queue.js';
import { TabQueue, type QueueSender } from './tab-queue.js';
import type { OwnWrite } from './own-write.js';

/** How old the check for a sign-out may be when a try begins. Safari suspends a tab with no event. */
const FRESH_MS = 1000;
/** How long a dropped write stays in the record. A tab that misses it there takes it for a success. */
const NOTICE_MS = 100;

/** A persistence with this outbox, from the call that opens it until it is attached to a runtime or closed. */
export interface Opening {
  readonly record: QueueRecord;
  /** Resolves when that has happened, or has taken too long. */
  readonly wait: () => Promise<void>;
}

/** Decides when this tab makes a try: once the write is first in the queue, stored and safe to send. */
export class Sender implements QueueSender {
  readonly queue: TabQueue;
  readonly ownership = new Ownership(() => this.update());
  readonly #runtime: RuntimeLink;
  readonly #opening: () => Opening | undefined;
  #awaited: Opening | undefined;
  /** Whether it is exchanging changes with the storage, and whether more have come since. */
  #syncing: 'no' | 'yes' | 'again' = 'no';
  /** Whether another tab's write may have ended since the app's slices last caught up. */
  #isBehind = false;

  constructor(
    options: OutboxOptions,
    kernel: Kernel,
    runtime: RuntimeLink,
    opening: () => Opening | undefined,
  ) {
    this.#runtime = runtime;
    this.#opening = opening;
    this.queue = new TabQueue(options, kernel, runtime, this);
  }

  claim(): string {
    return this.ownership.claim();
  }

  nextRecord(): QueueRecord | undefined {
    return this.queue.store.record ?? this.#opening()?.record;
  }

  update(isAppended?: boolean): void {
    if (this.#runtime.output.closed) return;
    const { queue } = this;
    if (!this.nextRecord()) {
      if (isAppended && queue.writes.size > 1) return;
      queue.remove(queue.endedIds());
      this.#advance(() => true);
      return;
    }
    if (!isAppended) this.#show();
    if (queue.store.record) void this.#sync();
    // A write from start-up mustn't be sent unstored, or ahead of those of the last visit.
    else if (queue.writes.size && this.#awaited !== this.#opening())
      void (this.#awaited = this.#opening())?.wait().then(queue.changed);
  }

  /** Another tab has changed the queue. Unless that gives this one work, it takes no turn. */
  follow(): void {
    if (this.#syncing === 'no' && this.queue.store.record) this.#advance(() => false);
    else this.update();
  }

  async #sync(): Promise<void> {
    const isRunning = this.#syncing !== 'no';
    this.#syncing = 'again';
    if (isRunning) return;
    this.#runtime.setBusy(true);
    // Not in the middle of a dispatch, and once for all the writes of one task.
    await Promise.resolve();
    while (this.#syncing === 'again') {
      this.#syncing = 'yes';
      await this.#syncOnce(this.queue.store);
    }
    this.#syncing = 'no';
    this.#runtime.setBusy(false);
  }

  /** The order of these steps is what keeps a write from being lost, doubled or sent too late. */
  async #syncOnce(store: QueueStore): Promise<void> {
    const { queue } = this;
    const ended = queue.endedIds();
    // Other tabs learn how a write has ended before they get its changes, or find it gone.
    if (ended.length && store.record?.isShared()) {
      await store.save();
      if (ended.some((id) => !queue.writes.get(id)?.entry.isSent))
        await new Promise<void>((resolve) => after(NOTICE_MS, resolve));
    }
    const areEndingsSaved = ended.length && (await store.saveEndings(queue.changed));
    if (store !== queue.store || !store.record) return;
    if (areEndingsSaved) queue.remove(ended);
    this.ownership.adopt(
      store.queue.filter((entry) => queue.reader.read(entry)),
      store,
    );

    // Only a write that was due before this save has been stored, and checked against a sign-out.
    const writes = [...queue.writes.values()];
    const due = new Set(writes.filter(({ state }) => state === 'due'));
    // The same save tells other tabs that a further try begins.
    for (const { entry } of due) {
      const { id, tries, retryAfter = 0 } = entry;
      if (retryAfter !== tries) queue.revise([id], { retryAfter: tries });
    }
    const stopWatching = onFreeze(() => due.clear());
    const began = performance.now();
    const isStored = await store.save();
    for (const write of writes) write.isStored ||= isStored;
    // A write's work may need what the ending of another tab's has stored, such as an id.
    if ((this.#isBehind && due.size) || store.queue.some((entry) => this.#isAdopted(entry))) {
      this.#isBehind = false;
      this.#show();
      await store.record.catchUp();
    }
    if (!isStored || performance.now() - began > FRESH_MS) await store.record.checkSignOut();
    stopWatching();
    if (store === queue.store) this.#advance((write) => due.has(write) && !this.#isBehind);
  }

  /** Resumes the adopted entries, and tries the first in the queue if that is this tab's. */
  #advance(mayTry: (write: OwnWrite) => boolean): void {
    const { queue, ownership } = this;
    // Asked for each in turn, since what `resumed` sets off may reset the runtime.
    for (const entry of queue.store.queue) if (this.#isAdopted(entry)) queue.resume(entry);
    const entries = this.#show();
    const isOwner = queue.writes.size || entries.some((entry) => this.#isAdopted(entry));
    if (!isOwner) ownership.resign()();
    ownership.watch(entries);
    queue.store.lookAgainLater(queue.changed, entries.length > 0);
    const first = queue.writes.get(entries[0]?.id ?? '');
    if (first?.state !== 'due') return;
    if (mayTry(first)) first.send();
    else this.update();
  }

  /** Whether an entry is this tab's, and has no request yet. */
  #isAdopted({ id, owner }: StoredEntry): boolean {
    return owner === this.ownership.id && !this.queue.writes.has(id);
  }

  #show(): StoredQueue {
    const entries = this.queue.show();
    const [head] = entries;
    if (head && !this.queue.writes.has(head.id) && !this.#isAdopted(head)) this.#isBehind = true;
    return entries;
  }
}
