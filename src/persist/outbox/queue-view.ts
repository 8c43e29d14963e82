import type { OpenGate, QueuedWrite } from '../../inner.js';
import type { EntryReader } from './entry-reader.js';
import type { OutboxEntry } from './outbox-types.js';
import { STUCK_TRIES } from './retry-policy.js';
import type { RuntimeLink } from './runtime-link.js';
import { withLast, type StoredQueue, type StoredEntry } from './stored-queue.js';
import type { OwnWrite } from './own-write.js';

/** What the runtime sees of the queue: the slice for the app, and the list of writes for queries. */
export interface QueueView {
  /** Shows the whole queue, and returns the entries that this version of the app can send. */
  readonly show: (stored: StoredQueue, own: ReadonlyMap<string, OwnWrite>) => StoredQueue;
  /**
   * Shows one more write at the end. It doesn't visit the other writes, so a burst of writes stays
   * quick.
   */
  readonly append: (write: OwnWrite) => void;
  /**
   * Tells queries that every listed write is dropped. It is called before the list is emptied,
   * since a query may take a write that merely vanishes for a success.
   */
  readonly withdraw: () => void;
}

export function viewQueue(
  reader: EntryReader,
  runtime: RuntimeLink,
  publish: OpenGate['publish'],
): QueueView {
  let entries: readonly OutboxEntry[] = [];
  let writes: QueuedWrite[] = [];
  const tell = (): void => runtime.show(entries, () => publish(writes));

  /** Adds an entry to the list of writes, and says whether it belongs in the slice. */
  function list(
    shown: OutboxEntry,
    entry: StoredEntry,
    write?: OwnWrite,
    isHead?: boolean,
  ): boolean {
    const { id, request, input } = shown;
    const state = stateOf(entry, write, isHead);
    const isUnanswered = entry.isUnanswered && entry.tries < STUCK_TRIES;
    writes.push({ id, request, input, state, isUnanswered });
    return state === 'waiting' || state === 'sending';
  }

  return {
    show(stored, own) {
      const ids = new Set(stored.map(({ id }) => id));
      // A write whose entry has vanished from the record is sent from memory.
      const vanished = [...own.values()].map(({ entry }) => entry).filter(({ id }) => !ids.has(id));
      const pending: OutboxEntry[] = [];
      writes = [];
      const queue = [...vanished, ...stored].filter((entry, at) => {
        const write = own.get(entry.id);
        const shown = reader.read(entry, at >= vanished.length && write?.isStored !== false);
        ids.add(entry.id);
        if (shown && list(shown, entry, write, !pending.length)) pending.push(shown);
        return shown;
      });
      reader.forgetAllBut(ids);
      entries = pending;
      tell();
      return queue;
    },
    append(write) {
      const shown = reader.read(write.entry, false) as OutboxEntry;
      list(shown, write.entry, write, !entries.length);
      entries = withLast(entries, shown);
      tell();
    },
    withdraw: () =>
      runtime.show(entries, () => publish(writes.map((each) => ({ ...each, state: 'dropped' })))),
  };
}

function stateOf(entry: StoredEntry, write?: OwnWrite, isHead?: boolean): QueuedWrite['state'] {
  const { isDiscarded, endedIn, isSent, owner, tries, retryAfter = 0 } = entry;
  const kind = write?.request.outcome()?.kind;
  if (kind ?? (!write && endedIn === owner))
    return (kind ? kind === 'success' : isSent) ? 'sent' : 'dropped';
  if (isDiscarded) return 'dropped';
  return isHead && (write ? write.state !== 'waiting' : retryAfter === tries)
    ? 'sending'
    : 'waiting';
}
