// The one place that decides an entry's reads: whether an answer may land, whether a read is owed,
// and whether it may start. All of it is pure.

/**
 * One read, from its `request` to its ending.
 *
 *   waiting → reading → outdated, and from any of them → cancelled
 *
 * It is `waiting` behind an older read. The answer to one that is `outdated` is dropped, since a
 * write or a `put` has overtaken it.
 */
interface Read {
  /** Stands for its job. */
  readonly id: unknown;
  readonly state: 'waiting' | 'reading' | 'outdated' | 'cancelled';
}

export interface ReadCycle {
  /** Oldest first. With none, the entry is at rest. */
  readonly reads: readonly Read[];
  /** Whether something has made the entry stale since its last read began. */
  readonly isOwed: boolean;
  /** When its data came. An entry without this is stale, whatever its age. */
  readonly freshAt?: number | undefined;
  /** When its last read ended, or data was put. The next poll counts from there. */
  readonly endedAt?: number | undefined;
}

/** What is true around an entry at one moment. */
export interface Facts {
  readonly now: number;
  /** For how many milliseconds an answer is fresh. */
  readonly freshFor: number;
  /** Whether a write that patches the entry may be reaching the server. */
  readonly isHeld: boolean;
}

export type ReadEvent =
  /** The query's own actions. */
  | 'request'
  | 'success'
  | 'failure'
  | 'aborted'
  | 'put'
  | 'cancel'
  | 'refetch'
  /** It has a new watcher, or the page or the network has returned. */
  | 'wanted'
  /** Its data has come with no action, such as from storage, so its age isn't known. */
  | 'replaced'
  | 'pollDue'
  /** Only the facts have changed. */
  | 'recheck';

export const UNREAD: ReadCycle = { reads: [], isOwed: false };

export function isStale({ isOwed, freshAt = -Infinity }: ReadCycle, facts: Facts): boolean {
  const age = facts.now - freshAt;
  return isOwed || age < 0 || age >= facts.freshFor;
}

/** Whether a watched entry is to be read now. */
export function mayStart({ reads, isOwed }: ReadCycle, { isHeld }: Facts): boolean {
  return isOwed && !isHeld && !reads.length;
}

/** Whether a `request` may share the newest read. That mustn't have begun before the entry went stale. */
export function mayJoin({ reads, isOwed }: ReadCycle): boolean {
  return !isOwed || reads.length > 1;
}

/** Whether what this ending or `put` brings goes into the entry. */
export function mayLand(cycle: ReadCycle, event: ReadEvent, facts: Facts, id: unknown): boolean {
  return !facts.isHeld && (event === 'put' || readOf(cycle, id)?.state !== 'outdated');
}

/** The cycle after an event. `id` stands for the job of a `request` or an ending. */
export function step(cycle: ReadCycle, event: ReadEvent, facts: Facts, id?: unknown): ReadCycle {
  let next = { ...cycle, ...changeOn(cycle, event, facts, id) };
  if (next.reads[0]?.state === 'waiting') {
    next = { ...next, reads: withFirst(next, 'waiting', 'reading'), isOwed: false };
  }
  // An answer that overlaps a write may or may not include it, so it can't go beneath the patch.
  if (facts.isHeld && next.reads[0]?.state === 'reading') {
    next = { ...next, reads: withFirst(next, 'reading', 'outdated'), isOwed: true };
  }
  return next;
}

function changeOn(
  cycle: ReadCycle,
  event: ReadEvent,
  facts: Facts,
  id: unknown,
): Partial<ReadCycle> | undefined {
  const { reads, isOwed } = cycle;
  const { now } = facts;
  switch (event) {
    case 'request':
      return { reads: [...reads, { id, state: 'waiting' }] };
    case 'success':
    case 'failure':
    case 'aborted': {
      const read = readOf(cycle, id);
      const ended = { reads: reads.filter((each) => each !== read), endedAt: now };
      // One who called `request` has left. The watchers still want an answer.
      if (event === 'aborted')
        return {
          ...ended,
          isOwed: isOwed || (read?.state !== 'cancelled' && isStale(cycle, facts)),
        };
      if (!mayLand(cycle, event, facts, id)) return ended;
      return { ...ended, freshAt: event === 'success' && !isOwed ? now : undefined };
    }
    case 'put':
      if (facts.isHeld) return { isOwed: true };
      return {
        reads: withFirst(cycle, 'reading', 'outdated'),
        isOwed: false,
        freshAt: now,
        endedAt: now,
      };
    case 'cancel':
      if (!reads.length) return undefined;
      return {
        reads: reads.map((read) => ({ ...read, state: 'cancelled' })),
        isOwed: false,
        ...(isOwed && { freshAt: undefined }),
      };
    case 'refetch':
      return { isOwed: true, freshAt: undefined };
    case 'wanted':
      return { isOwed: isOwed || (!reads.length && isStale(cycle, facts)) };
    // It isn't read at once, or two tabs would answer each other's saves for ever.
    case 'replaced':
      return { freshAt: undefined };
    case 'pollDue':
      return { freshAt: undefined, endedAt: undefined };
    case 'recheck':
      // A clock that was set back mustn't put the next poll off.
      return { endedAt: cycle.endedAt && Math.min(cycle.endedAt, now) };
  }
}

/** An ending with no job, such as one that was dispatched by hand, is taken for the oldest read's. */
function readOf({ reads }: ReadCycle, id: unknown): Read | undefined {
  return reads.find((read) => read.id === id) ?? reads[0];
}

function withFirst({ reads }: ReadCycle, from: Read['state'], state: Read['state']): Read[] {
  return reads.map((read, at) => (!at && read.state === from ? { ...read, state } : read));
}
