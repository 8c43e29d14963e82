// The queue as all tabs share it. Persistence applies each tab's changes to the latest record, so a
// change has to make sense on a queue that has moved on since it was made.
import type { AsyncFailure } from '../../index.js';

/** The version of the record. Users have such records: a new shape needs a migration. */
export const QUEUE_FORMAT = 1;

export interface StoredEntry {
  readonly id: string;
  readonly request: string;
  readonly input?: unknown;
  /** The outbox's `version` when the entry was made. */
  readonly version: number;
  /** The id of the tab that sends the entry. Empty once a tab without Web Locks has left. */
  readonly owner: string;
  readonly tries: number;
  readonly error: AsyncFailure | null;
  /** Asks the owner to abort the entry's request. */
  readonly isDiscarded?: boolean;
  /**
   * When this equals `tries`, the wait for the next try is over. Another tab sets it to ask for a
   * try, and the owner sets it as a try begins.
   */
  readonly retryAfter?: number;
  /** Whether a try got no HTTP answer, and so may have reached the server. */
  readonly isUnanswered?: boolean;
  /**
   * The owner in whose tab the request has succeeded or failed for good. If another tab adopts the
   * entry before it is removed, that tab sends it again.
   */
  readonly endedIn?: string;
  /**
   * Whether the ended request succeeded. Other tabs keep its patches if so, and else take them
   * back.
   */
  readonly isSent?: boolean;
}

export type StoredQueue = readonly StoredEntry[];

export type QueueChange =
  | { readonly type: 'add'; readonly entry: StoredEntry }
  | { readonly type: 'remove'; readonly ids: readonly string[] }
  | {
      readonly type: 'update';
      readonly ids: readonly string[];
      readonly fields: Partial<StoredEntry>;
    }
  /** Of two tabs that adopt the same entries, the second finds that `from` no longer owns them. */
  | {
      readonly type: 'move';
      readonly ids: readonly string[];
      readonly from: string;
      readonly to: string;
    };

export function changeQueue(queue: StoredQueue = [], change: QueueChange): StoredQueue {
  const ids = new Set('ids' in change ? change.ids : []);
  switch (change.type) {
    case 'add':
      return withEntry(queue, change.entry);
    case 'remove':
      return queue.filter(({ id }) => !ids.has(id));
    case 'update':
      return queue.map((entry) => (ids.has(entry.id) ? { ...entry, ...change.fields } : entry));
    case 'move':
      return queue.map((entry) =>
        entry.owner === change.from && ids.has(entry.id) ? { ...entry, owner: change.to } : entry,
      );
    default:
      return queue;
  }
}

/**
 * The ids in each queue. Adding an entry passes the set on to the new queue, so that a burst of
 * writes needn't search the queue for each write.
 */
const idsIn = /* @__PURE__ */ new WeakMap<StoredQueue, Set<string>>();

function withEntry(queue: StoredQueue, entry: StoredEntry): StoredQueue {
  const ids = idsIn.get(queue) ?? new Set(queue.map(({ id }) => id));
  if (ids.has(entry.id)) return queue;
  const next = withLast(queue, entry);
  idsIn.delete(queue);
  idsIn.set(next, ids.add(entry.id));
  return next;
}

/**
 * Copies a list with one more item. The item is wrapped in an array, since only then does V8's
 * `concat` copy in one block, which is several times faster in a burst of writes.
 */
export function withLast<Item>(items: readonly Item[], item: Item): Item[] {
  return items.concat([item]);
}

/** Throws unless the data of a record is a queue. */
export function parseQueue(data: unknown): unknown {
  const isEntry = (entry: unknown): boolean => {
    const { id, request, owner, version, tries } = Object(entry) as Partial<StoredEntry>;
    return (
      [id, request, owner].every((text) => typeof text === 'string') &&
      [version, tries].every(Number.isInteger)
    );
  };
  if (Array.isArray(data) && data.every(isEntry)) return data;
  throw new TypeError('It is not a list of entries.');
}
