import { namedError } from '../../base/mistake.js';
import { openGate, type HeldRequest, type Kernel, type OpenGate } from '../../inner.js';
import type { QueueRecord } from '../outbox-seam.js';
import { EntryReader } from './entry-reader.js';
import type { OutboxOptions } from './outbox-types.js';
import { expectStorable, QueueStore } from './queue-store.js';
import { viewQueue, type QueueView } from './queue-view.js';
import type { RuntimeLink } from './runtime-link.js';
import type { StoredQueue, StoredEntry } from './stored-queue.js';
import { OwnWrite, type WriteHost } from './own-write.js';

export const RESUMED = 'outbox/resumed';
const MOST_ENTRIES = 10_000;

/** What a tab's queue needs from the `Sender`. */
export interface QueueSender {
  /** Makes this tab an owner, and returns its owner id. */
  claim(): string;
  /** The record in which a new write will be stored. */
  nextRecord(): QueueRecord | undefined;
  /** Acts on a change. `isAppended` says that the change is a new write, which is on show already. */
  update(isAppended?: boolean): void;
}

/** The queue as one tab has it: it keeps the shared entries in step with this tab's own requests. */
export class TabQueue implements WriteHost {
  store = new QueueStore();
  /** This tab's writes by their ids, until their entries are removed. */
  readonly writes = new Map<string, OwnWrite>();
  readonly reader: EntryReader;
  readonly changed = (): void => this.#sender.update();
  readonly report: RuntimeLink['report'];
  readonly #runtime: RuntimeLink;
  readonly #sender: QueueSender;
  readonly #gate: OpenGate;
  readonly #view: QueueView;
  /** Of the writes that were aborted together, those whose endings are still on their way. */
  readonly #aborting = new Set<OwnWrite>();

  constructor(
    readonly options: OutboxOptions,
    kernel: Kernel,
    runtime: RuntimeLink,
    sender: QueueSender,
  ) {
    this.#runtime = runtime;
    this.#sender = sender;
    this.report = runtime.report;
    this.reader = new EntryReader(options, (cause, { request }) =>
      this.store.record?.report(cause, `Its "${request}" is kept, and passed over.`),
    );
    this.#gate = openGate(kernel, options.requests, this);
    this.#view = viewQueue(this.reader, runtime, this.#gate.publish);
    runtime.output.add(this.#gate.close);
  }

  /** Moves the queue into a record, behind the entries that are there. */
  moveTo(record?: QueueRecord): void {
    const { queue } = this.store;
    this.store = new QueueStore(record);
    for (const entry of queue) this.store.change({ type: 'add', entry });
  }

  /**
   * Starts again with no entries, and aborts this tab's requests, unless a reset has aborted them.
   */
  clear(isReset?: boolean): void {
    const { store } = this;
    const writes = [...this.writes.values()];
    this.writes.clear();
    this.#aborting.clear();
    this.store = new QueueStore();
    store.close();
    this.#view.withdraw();
    if (isReset) return;
    const outcome = store.isSaving ? 'stays queued' : 'is not stored';
    const reason = namedError('AbortError', `The outbox was closed. The write ${outcome}.`);
    for (const { request } of writes) request.abort(reason, store.isSaving);
  }

  take(request: HeldRequest): void {
    const { id, name, action } = request;
    const input = action.payload;
    try {
      expectStorable(name, input, this.#sender.nextRecord());
      if (this.store.queue.length >= MOST_ENTRIES) {
        throw new RangeError(`The outbox is full: ${MOST_ENTRIES} writes are waiting.`);
      }
    } catch (error) {
      request.fail(error);
      return;
    }
    const { version = 1 } = this.options;
    const owner = this.#sender.claim();
    const entry = { id, request: name, input, version, owner, tries: 0, error: null };
    const write = new OwnWrite(entry, request, this);
    this.writes.set(id, write);
    this.store.change({ type: 'add', entry });
    this.#view.append(write);
    this.#sender.update(true);
  }

  /** Makes a write of an entry that this tab has adopted. */
  resume(entry: StoredEntry): void {
    const shown = this.reader.read(entry);
    if (!shown) return;
    const { id, request, input } = shown;
    this.#gate.resume(shown, (held) => {
      const write = new OwnWrite(entry, held, this, true);
      write.isStored = Boolean(this.store.record);
      this.writes.set(id, write);
      // The page that owned the entry may have closed during a try, which then got no answer.
      if (id === this.store.queue[0]?.id && (entry.retryAfter ?? 0) === entry.tries)
        this.revise([id], { isUnanswered: true });
      this.#runtime.output.next({ type: RESUMED, payload: { id, request, input } } as never);
    });
  }

  ended(id: string): void {
    const write = this.writes.get(id);
    const ending = write?.request.ending();
    if (!write) return;
    if (ending === 'interrupted') {
      // The request is being replaced. Its entry stays, and is resumed by the new version.
      this.writes.delete(id);
      void Promise.resolve().then(this.changed);
      return;
    }
    if (ending !== 'aborted') write.answered();
    else if (!this.#isLastAborted(write)) return;
    // `isDiscarded` is an unsaved change from now on, so a flush stores it. The entry itself stays
    // until the changes of its ending are saved.
    else this.revise(this.#idsOf(isAborted), { isDiscarded: true });
    this.changed();
  }

  /**
   * Shows the queue, and carries out the retries and discards that any tab has asked for on this
   * tab's entries. Returns the entries that this version of the app can send.
   */
  show(): StoredQueue {
    const discarded: OwnWrite[] = [];
    for (const { id, isDiscarded, retryAfter, tries } of this.store.queue) {
      const write = this.writes.get(id);
      if (retryAfter === tries) write?.endWait();
      if (isDiscarded && write) discarded.push(write);
    }
    const queue = this.#view.show(this.store.queue, this.writes);
    for (const { request } of discarded)
      request.abort(namedError('AbortError', 'It was discarded.'));
    return queue;
  }

  endedIds(): string[] {
    return this.#idsOf(({ state }) => state === 'ended');
  }

  revise(ids: readonly string[], fields: Partial<StoredEntry>): void {
    for (const id of ids) {
      const write = this.writes.get(id);
      if (write) write.entry = { ...write.entry, ...fields };
    }
    if (ids.length) this.store.change({ type: 'update', ids, fields });
  }

  remove(ids: readonly string[]): void {
    for (const id of ids) this.writes.delete(id);
    if (ids.length) this.store.change({ type: 'remove', ids });
  }

  /** A `cancel` may abort thousands of writes. Their entries are changed once, at the last ending. */
  #isLastAborted(write: OwnWrite): boolean {
    if (!this.#aborting.delete(write)) {
      for (const each of this.writes.values())
        if (isAborted(each) && each.state !== 'ended') this.#aborting.add(each);
    }
    return !this.#aborting.size;
  }

  #idsOf(test: (write: OwnWrite) => boolean): string[] {
    return [...this.writes.values()].filter(test).map(({ entry }) => entry.id);
  }
}

function isAborted({ request }: OwnWrite): boolean {
  return request.ending() === 'aborted';
}
