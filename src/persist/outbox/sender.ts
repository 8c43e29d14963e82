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
/**
 * How long a failed or discarded write stays in the record, so that other tabs see how it ended. A
 * tab that only finds the entry gone may take the write for a success.
 */
const NOTICE_MS = 100;

/** A persistence with this outbox, from the call that opens it until it is attached to a runtime or closed. */
export interface Opening {
  readonly record: QueueRecord;
  /** Resolves when the persistence is attached or closed, or the wait has taken too long. */
  readonly wait: () => Promise<void>;
}

/** Decides when this tab makes a try: once the write is first in the queue, stored and safe to send. */
export class Sender implements QueueSender {
  readonly queue: TabQueue;
  readonly ownership = new Ownership(() => this.update());
  readonly #runtime: RuntimeLink;
  readonly #opening: () => Opening | undefined;
  #awaited: Opening | undefined;
  /**
   * Whether the sender is exchanging changes with the storage. `again` says that more changes have
   * come since the exchange began.
   */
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
    // The persistence isn't attached yet. A write waits for it, so that the write isn't sent
    // unstored, or ahead of the last visit's writes.
    else if (queue.writes.size && this.#awaited !== this.#opening())
      void (this.#awaited = this.#opening())?.wait().then(queue.changed);
  }

  /**
   * Another tab has changed the queue. This tab takes a turn at the record only if it now has work.
   */
  follow(): void {
    if (this.#syncing === 'no' && this.queue.store.record) this.#advance(() => false);
    else this.update();
  }

  async #sync(): Promise<void> {
    const isRunning = this.#syncing !== 'no';
    this.#syncing = 'again';
    if (isRunning) return;
    this.#runtime.setBusy(true);
    // Waiting keeps the save out of the current dispatch, and lets a burst of writes share one
    // save.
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
    // The outcome is saved first, so that other tabs know how a write has ended before they get the
    // ending's changes to the slices, or find the entry gone.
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

    // A write may be tried only if it was due before this save, since the save is what stores the
    // write and checks for a sign-out.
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
    // A write's work may need what the ending of another tab's write has stored, such as an id.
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
    // Ownership is checked anew for each entry, since a `resumed` action may lead to a reset.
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
