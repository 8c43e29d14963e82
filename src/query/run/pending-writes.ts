import { newId } from '../../base/new-id.js';
import { isEqual } from '../../base/share-equal.js';
import type { Job, QueuedWrite } from '../../inner.js';
import type { QueryAction, WriteRule } from '../query-spec.js';
import {
  baseOf,
  concerns,
  isQueued,
  newPatch,
  withMorePatches,
  withPatches,
  type OnThrow,
} from '../slice/patches.js';
import type { Patch, Row } from '../slice/row.js';

/**
 * A write may be queued for long, so its list of updates is limited. Past the limit, the write's
 * reply is taken to be out of date, and the entry is read again.
 */
const MOST_UPDATES = 100;

/** A write that has begun and not ended. */
export interface PendingWrite {
  /** The `id` of its job. A write that no epic has taken has none. */
  readonly id: string | undefined;
  readonly request: string;
  readonly input: unknown;
  /** One patch for each `changedBy` that names the write's request. */
  readonly patches: Patch[];
  /** Whether the write goes through an outbox. */
  isQueued: boolean;
  /**
   * Whether the write left the outbox while this tab took it to be waiting, so its result is
   * unknown.
   */
  isMissed?: boolean;
  /** The write as the outbox last listed it. */
  listed?: QueuedWrite;
  /**
   * The `updatedBy` actions since the write began, or undefined once there are too many to keep.
   */
  updates: QueryAction[] | undefined;
  /**
   * The keys of the entries that began a refresh during the write. Their answers may be newer than
   * the write's reply.
   */
  refreshed?: Set<string>;
}

/** What a change in the outbox's list means for the rows. */
export interface ListChange {
  /**
   * The writes that left the outbox with no action in this tab. `missed` means an unknown result.
   */
  readonly left: (readonly [write: PendingWrite, how: 'sent' | 'dropped' | 'missed'])[];
  /** The writes whose patches some rows may lack. */
  readonly lacking: Set<PendingWrite>;
}

/** The writes that patch one query in one runtime, oldest first. */
export class PendingWrites {
  readonly #rules: readonly WriteRule[];
  readonly #all = new Map<unknown, PendingWrite>();
  /** The patches of the writes that may be reaching the server. */
  readonly #holding = new Set<Patch>();
  /** The writes that no outbox has listed. */
  readonly unlisted = new Set<PendingWrite>();
  #followed: readonly QueuedWrite[] = [];
  #followedLength = 0;

  constructor(rules: readonly WriteRule[]) {
    this.#rules = rules;
  }

  /** Describes a write. The write has no effect until it is given to `add`. */
  create(request: string, input: unknown, id: string | undefined, isQueued: boolean): PendingWrite {
    const write: PendingWrite = { id, request, input, isQueued, patches: [], updates: [] };
    for (const rule of this.#rules)
      if (rule.request === request) write.patches.push(newPatch({ rule, write }));
    return write;
  }

  add(write: PendingWrite): void {
    const { id, isQueued, listed } = write;
    this.remove(write);
    this.#all.set(id ?? write, write);
    if (!listed) this.unlisted.add(write);
    if (!isQueued || listed?.state === 'sending' || listed?.isUnanswered)
      for (const patch of write.patches) this.#holding.add(patch);
  }

  remove(write: PendingWrite): void {
    this.#all.delete(write.id ?? write);
    this.unlisted.delete(write);
    for (const patch of write.patches) this.#holding.delete(patch);
  }

  /**
   * The write that an ending is for. It is found by its job, and by its input only if a job is
   * missing.
   */
  find(request: string, input: unknown, job: Job | undefined): PendingWrite | undefined {
    const own = job && this.#all.get(job.id);
    if (own) return own;
    const others = [...this.unlisted].filter(
      (each) => each.request === request && !(job && each.id),
    );
    return (
      others.find((each) => Object.is(each.input, input)) ??
      others.find((each) => isEqual(each.input, input))
    );
  }

  overhear(update: QueryAction): void {
    for (const write of this.#all.values()) {
      if ((write.updates?.push(update) ?? 0) > MOST_UPDATES) write.updates = undefined;
    }
  }

  noteRefresh(key: string): void {
    for (const write of this.#all.values()) (write.refreshed ??= new Set()).add(key);
  }

  holds(key: string, rowOf: (key: string) => Row | undefined): boolean {
    const holding = this.#holding;
    return (
      holding.size > 0 && Boolean(rowOf(key)?.patched?.writes.some((each) => holding.has(each)))
    );
  }

  /**
   * The patches to put on top of an entry's answer, since the server answered without their writes.
   */
  waitingFor(
    key: string,
    onThrow: OnThrow,
    lacks: (write: PendingWrite, patch: Patch) => unknown = isWaiting,
  ): Patch[] {
    const patches: Patch[] = [];
    for (const write of this.#all.values()) {
      for (const patch of write.isQueued ? write.patches : []) {
        try {
          if (lacks(write, patch) && concerns(patch, key)) patches.push(patch);
        } catch (error) {
          onThrow(error, patch);
        }
      }
    }
    return patches;
  }

  /**
   * The row with the patches of queued writes, in the queue's order: the patches that the row has,
   * and those that it is known to lack.
   */
  layOn(row: Row, lacking: ReadonlySet<PendingWrite> | undefined, onThrow: OnThrow): Row {
    if (!row.hasData) return row;
    const before = row.patched?.writes ?? [];
    const has = new Set(before);
    const patches = [
      ...before.filter((patch) => !isQueued(patch)),
      ...this.waitingFor(
        row.key,
        onThrow,
        (write, patch) => has.has(patch) || isWaiting(write) || lacking?.has(write),
      ),
    ];
    if (before.some((patch, at) => patch !== patches[at]))
      return withPatches(row, baseOf(row), patches, onThrow);
    // A long queue mostly grows at its end, and then only the new patches need to be applied.
    return patches.length > before.length
      ? withMorePatches(row, patches.slice(before.length), onThrow)
      : row;
  }

  isBehind(list: readonly QueuedWrite[]): boolean {
    return list !== this.#followed || list.length > this.#followedLength;
  }

  /**
   * Takes in the outbox's list, which is the only news of writes from other tabs or earlier visits.
   */
  follow(list: readonly QueuedWrite[]): ListChange {
    const isLonger = list === this.#followed;
    const unseen = new Set(isLonger ? [] : this.#all.values());
    const change: ListChange = { left: [], lacking: new Set() };
    const leave = (write: PendingWrite, how: 'sent' | 'dropped' | 'missed'): void => {
      this.remove(write);
      write.isMissed = how === 'missed';
      change.left.push([write, how]);
    };

    for (const listed of list.slice(isLonger ? this.#followedLength : 0)) {
      const { id, request, input, state } = listed;
      const known = this.#all.get(id);
      if (known) unseen.delete(known);
      if (state === 'sent' || state === 'dropped') {
        if (known) leave(known, state);
      } else if (this.#rules.some((rule) => rule.request === request)) {
        const write = known ?? this.create(request, input, id, true);
        // An entry whose first answer came during a try hasn't had the patch.
        if (!known || (write.listed?.state === 'sending' && state === 'waiting'))
          change.lacking.add(write);
        this.add(Object.assign(write, { isQueued: true, listed }));
      }
    }
    for (const write of unseen) {
      // This tab has missed the write's ending. A write that was being sent has most likely
      // succeeded.
      if (write.listed) leave(write, write.listed.state === 'sending' ? 'sent' : 'missed');
      // The write is too new to be listed, so it moves to the end of the order.
      else if (write.isQueued) this.add(write);
    }
    this.#followed = list;
    this.#followedLength = list.length;
    return change;
  }
}

/**
 * The `id` by which an outbox will list a write. The write's job gets an `id` here if it has none.
 */
export function writeIdOf(job: Job | undefined): string | undefined {
  return job && (job.id ??= newId());
}

function isWaiting({ listed }: PendingWrite): boolean {
  return listed?.state !== 'sending';
}
