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
  /** Stands for the tab that sends it. Empty once a tab without Web Locks has left. */
  readonly owner: string;
  readonly tries: number;
  readonly error: AsyncFailure | null;
  /** Asks the owner to abort it. */
  readonly isDiscarded?: boolean;
  /** The wait after this many tries is over: another tab asks for that, or the owner says so. */
  readonly retryAfter?: number;
  /** Whether a try got no HTTP answer, and so may have reached the server. */
  readonly isUnanswered?: boolean;
  /** The owner whose request has succeeded or failed for good. A later owner sends it again. */
  readonly endedIn?: string;
  /** Which of the two it was. Other tabs keep its patches, or take them back. */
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

/** The ids in a queue. Adding an entry hands the set on, so a burst needn't search the queue each time. */
const idsIn = /* @__PURE__ */ new WeakMap<StoredQueue, Set<string>>();

function withEntry(queue: StoredQueue, entry: StoredEntry): StoredQueue {
  const ids = idsIn.get(queue) ?? new Set(queue.map(({ id }) => id));
  if (ids.has(entry.id)) return queue;
  const next = withLast(queue, entry);
  idsIn.delete(queue);
  idsIn.set(next, ids.add(entry.id));
  return next;
}

/** V8 copies in one block only if `concat` is given an array. A bare item made a burst several times slower. */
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
