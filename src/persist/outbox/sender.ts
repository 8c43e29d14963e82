import { namedError } from '../../base/mistake.js';
import { newId } from '../../base/new-id.js';
import { interruptions, toFailure, type Job, type RequestSpec } from '../../inner.js';
import type { QueueRecord } from '../outbox-seam.js';
import { onFreeze } from '../tabs/page.js';
import { EntryReader } from './entry-reader.js';
import type { OutboxEntry, OutboxOptions } from './outbox-types.js';
import { Ownership } from './ownership.js';
import { expectStorable, QueueStore } from './queue-store.js';
import { delayAfter } from './retry-policy.js';
import type { RuntimeLink } from './runtime-link.js';
import type { Queue, StoredEntry } from './stored-queue.js';
import { isInterruption, Write, type WriteHost } from './write.js';

const MOST_ENTRIES = 10_000;
/** How old the check for a sign-out may be when a try begins. Safari suspends a tab with no event. */
const FRESH_MS = 1000;

/** A persistence with this outbox, from the call that opens it until it is attached to a runtime or closed. */
export interface Opening {
  readonly record: QueueRecord;
  /** Resolves when that has happened, or has taken too long. */
  readonly wait: () => Promise<void>;
}

/** One tab's part in the queue: it stores this tab's writes, and sends each when it is first. */
export class Sender implements WriteHost {
  readonly runtime: RuntimeLink;
  readonly #options: OutboxOptions;
  readonly #opening: () => Opening | undefined;
  readonly #reader: EntryReader;
  readonly #ownership = new Ownership(this.update.bind(this));
  /** This tab's writes by their ids, until their entries are removed. */
  readonly #writes = new Map<string, Write>();
  #store = new QueueStore();
  /** Whether it is exchanging changes with the storage, and whether more have come since. */
  #syncing: 'no' | 'yes' | 'again' = 'no';

  constructor(options: OutboxOptions, runtime: RuntimeLink, opening: () => Opening | undefined) {
    this.runtime = runtime;
    this.#options = options;
    this.#opening = opening;
    this.#reader = new EntryReader(options, (cause, { request }) =>
      this.#store.record?.report(cause, `Its "${request}" is kept, and passed over.`),
    );
    runtime.intercept(
      (job, spec) => this.#enqueue(job, spec),
      (job) => this.#ended(job),
    );
  }

  /** Moves the queue into a record, behind the entries that are there. */
  connect(record?: QueueRecord): void {
    const { queue } = this.#store;
    this.#store = new QueueStore(record);
    for (const entry of queue) this.#store.change({ type: 'add', entry });
    this.update();
  }

  /** Leaves the stored entries to another tab or visit. A reset drops them, and aborts the jobs. */
  async disconnect(isReset?: boolean): Promise<void> {
    const [store, ended, writes] = [this.#store, this.#endedIds(), [...this.#writes.values()]];
    if (!isReset) this.#ownership.handOver(store);
    const letOthersKnow = this.#ownership.resign();
    this.#ownership.watch([]);
    this.#writes.clear();
    this.#store = new QueueStore();
    store.close();
    if (!isReset) {
      const outcome = store.isSaving ? 'stays queued' : 'is not stored';
      const reason = namedError('AbortError', `The outbox was closed. The write ${outcome}.`);
      if (store.isSaving) interruptions.add(reason);
      for (const { job } of writes) job.abort(reason);
      this.update();
      if (ended.length && (await store.record?.saveSlices())) {
        store.change({ type: 'remove', ids: ended });
      }
      await store.record?.save();
    }
    letOthersKnow();
  }

  /** The page is going. Persistence rescues these changes together with those of the endings. */
  leave(): void {
    this.#remove(this.#endedIds());
    this.#ownership.handOver(this.#store);
  }

  discard(id: string): void {
    this.#revise([id], { isDiscarded: true });
    this.update();
  }

  retry(): void {
    const { id = '', tries } = this.#show()[0] ?? {};
    const write = this.#writes.get(id);
    if (write) write.endWait();
    else if (tries) this.#revise([id], { retryAfter: tries });
    this.update();
  }

  failed(write: Write, error: unknown): number | undefined {
    const tries = write.entry.tries + 1;
    const delay = delayAfter(error, tries, this.#options, this.runtime.report);
    if (delay !== undefined) this.#revise([write.entry.id], { tries, error: toFailure(error) });
    return delay;
  }

  /** Acts on whatever has changed. */
  update(): void {
    if (this.runtime.isClosed) return;
    const opening = this.#opening();
    if (this.#store.record) {
      this.#show();
      void this.#sync();
    } else if (opening) {
      // A write from start-up mustn't be sent unstored, or ahead of those of the last visit.
      this.#show();
      if (this.#writes.size) void opening.wait().then(() => this.update());
    } else {
      this.#remove(this.#endedIds());
      this.#advance(() => true);
    }
  }

  /** Another tab has changed the queue. Unless that gives this one work, it takes no turn. */
  follow(): void {
    if (this.#syncing === 'no' && this.#store.record) this.#advance(() => false);
    else this.update();
  }

  #enqueue(job: Job, spec: RequestSpec): void {
    const { name: request } = spec;
    const input = job.action.payload;
    try {
      expectStorable(request, input, this.#store.record ?? this.#opening()?.record);
      if (this.#store.queue.length >= MOST_ENTRIES) {
        throw new RangeError(`The outbox is full: ${MOST_ENTRIES} writes are waiting.`);
      }
    } catch (error) {
      job.fail(error);
      return;
    }
    const { version = 1 } = this.#options;
    const owner = this.#ownership.claim();
    const entry = { id: newId(), request, input, version, owner, tries: 0, error: null };
    this.#writes.set(entry.id, new Write(entry, job, spec, this));
    this.#store.change({ type: 'add', entry });
    this.update();
  }

  #ended(job: Job): void {
    const writes = [...this.#writes.values()];
    const write = writes.find((each) => each.job === job);
    if (write && job.outcome?.kind === 'aborted' && isInterruption(job.outcome.value)) {
      // The request is being replaced. Its entry stays, and is resumed by the new version.
      this.#writes.delete(write.entry.id);
      void Promise.resolve().then(() => this.update());
    } else if (write && !writes.some((each) => each.job.state === 'aborting')) {
      // Of many that are cancelled together, the last speaks for all. The mark is an unsaved change
      // at once, so a flush stores it, while the entry itself stays until its ending is saved.
      const cancelled = writes.filter((each) => each.job.outcome?.kind === 'aborted');
      this.#revise(
        cancelled.map(({ entry }) => entry.id),
        { isDiscarded: true },
      );
      this.update();
    }
  }

  async #sync(): Promise<void> {
    const isRunning = this.#syncing !== 'no';
    this.#syncing = 'again';
    if (isRunning) return;
    this.runtime.setBusy(this.runtime, true);
    // Not in the middle of a dispatch, and once for all the writes of one task.
    await Promise.resolve();
    while (this.#syncing === 'again') {
      this.#syncing = 'yes';
      await this.#syncOnce(this.#store);
    }
    this.#syncing = 'no';
    this.runtime.setBusy(this.runtime, false);
  }

  /** The order of these steps is what keeps a write from being lost, doubled or sent too late. */
  async #syncOnce(store: QueueStore): Promise<void> {
    const ended = this.#endedIds();
    const areEndingsSaved = ended.length && (await store.saveEndings(() => this.update()));
    if (store !== this.#store || !store.record) return;
    if (areEndingsSaved) this.#remove(ended);
    this.#ownership.adopt(
      store.queue.filter((entry) => this.#reader.read(entry)),
      store,
    );

    // Only a write that was due before this save has been stored, and checked against a sign-out.
    const writes = [...this.#writes.values()];
    const due = new Set(writes.filter(({ state }) => state === 'due'));
    const stopWatching = onFreeze(() => due.clear());
    const began = performance.now();
    const isStored = await store.save();
    for (const write of writes) write.isStored ||= isStored;
    if (store.queue.some((entry) => this.#isAdopted(entry))) await store.record.catchUp();
    if (!isStored || performance.now() - began > FRESH_MS) await store.record.checkSignOut();
    stopWatching();
    if (store === this.#store) this.#advance((write) => due.has(write));
  }

  /** Resumes the adopted entries, and tries the first in the queue if that is this tab's. */
  #advance(mayTry: (write: Write) => boolean): void {
    for (const entry of this.#store.queue) {
      // Asked for each in turn, since what `resumed` sets off may reset the runtime.
      const shown = this.#isAdopted(entry) && this.#reader.read(entry);
      if (!shown) continue;
      this.runtime.resume(shown, (job, spec) => {
        const write = new Write(entry, job, spec, this);
        write.isStored = Boolean(this.#store.record);
        this.#writes.set(entry.id, write);
      });
    }
    const queue = this.#show();
    const isOwner = this.#writes.size || queue.some((entry) => this.#isAdopted(entry));
    if (!isOwner) this.#ownership.resign()();
    this.#ownership.watch(queue);
    this.#store.lookAgainLater(() => this.update(), queue.length > 0);
    const first = this.#writes.get(queue[0]?.id ?? '');
    if (first?.state !== 'due') return;
    if (mayTry(first)) first.send();
    else this.update();
  }

  /**
   * Puts the queue into the slice, and does what any tab has asked for this tab's entries. Returns
   * the entries that this version of the app can send.
   */
  #show(): Queue {
    const stored = this.#store.queue;
    const ids = new Set(stored.map(({ id }) => id));
    // A write whose entry has vanished from the record is sent from memory.
    const vanished = [...this.#writes.values()]
      .map(({ entry }) => entry)
      .filter(({ id }) => !ids.has(id));
    for (const { id } of vanished) ids.add(id);
    const slice: OutboxEntry[] = [];
    const discarded: Write[] = [];
    const queue = [...vanished, ...stored].filter((entry, at) => {
      const write = this.#writes.get(entry.id);
      const shown = this.#reader.read(entry, at >= vanished.length && write?.isStored !== false);
      if (entry.retryAfter === entry.tries) write?.endWait();
      if (entry.isDiscarded && write) discarded.push(write);
      if (shown && !entry.isDiscarded && write?.state !== 'ended') slice.push(shown);
      return shown;
    });
    this.#reader.forgetAllBut(ids);
    const [head] = slice;
    const first = this.#writes.get(head?.id ?? '');
    this.runtime.show(slice, first ? first.state === 'waiting' : Boolean(head?.tries));
    for (const { job } of discarded) job.abort(namedError('AbortError', 'It was discarded.'));
    return queue;
  }

  /** Whether an entry is this tab's, and has no job yet. */
  #isAdopted({ id, owner }: StoredEntry): boolean {
    return owner === this.#ownership.id && !this.#writes.has(id);
  }

  #endedIds(): string[] {
    return [...this.#writes.values()]
      .filter(({ state }) => state === 'ended')
      .map(({ entry }) => entry.id);
  }

  #revise(ids: readonly string[], fields: Partial<StoredEntry>): void {
    for (const id of ids) {
      const write = this.#writes.get(id);
      if (write) write.entry = { ...write.entry, ...fields };
    }
    if (ids.length) this.#store.change({ type: 'update', ids, fields });
  }

  #remove(ids: readonly string[]): void {
    for (const id of ids) this.#writes.delete(id);
    if (ids.length) this.#store.change({ type: 'remove', ids });
  }
}
