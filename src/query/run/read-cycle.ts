// The one place that decides an entry's reads: whether an answer may land, whether a read is owed,
// and whether it may start. All of it is pure.
import type { QueryAction } from '../query-spec.js';

/**
 * What a read is for: to refresh the data, to add rows, or to refresh and then add rows. Only a
 * paged query adds rows.
 */
export type Goal = 'refresh' | 'more' | 'both';

/**
 * One read, from its `request` to its ending.
 *
 *   waiting → reading → outdated, and from any of them → cancelled
 *
 * A read is `waiting` while an older read is in flight. A read is `outdated` once a write, a `put`
 * or a `remove` has overtaken it, and its answer is then dropped.
 */
interface Read {
  /** The read's job, which is only compared by identity. */
  readonly id: unknown;
  readonly state: 'waiting' | 'reading' | 'outdated' | 'cancelled';
  readonly goal: Goal;
  /** When the read began. While the read is `waiting`, when it was requested. */
  readonly askedAt: number;
  /** The `updatedBy` actions since the read began. */
  readonly updates: readonly QueryAction[];
}

export interface ReadCycle {
  /** The entry's reads, oldest first. With no read, the entry is at rest. */
  readonly reads: readonly Read[];
  /** Whether something has made the entry stale since its last read began. */
  readonly isOwed: boolean;
  /** When the entry's data came. An entry without `freshAt` is stale, however new its data is. */
  readonly freshAt?: number | undefined;
  /** When the entry's last read ended, or data was put. The next poll counts from this time. */
  readonly endedAt?: number | undefined;
  /**
   * When this tab asked for the data on show. Undefined if the data came from elsewhere, and `null`
   * if the data may belong to the user from before a reset.
   */
  readonly answeredAt?: number | null | undefined;
  /**
   * Whether the entry's next read is the first since a reset. A session cookie may change only
   * after the reset, so that read may still get the previous user's data.
   */
  readonly followsReset?: boolean;
}

/** What is true around an entry at one moment. */
export interface Facts {
  readonly now: number;
  /** For how many milliseconds an answer is fresh. */
  readonly freshFor: number;
  /** Whether a write that patches the entry may be reaching the server. */
  readonly isHeld: boolean;
  /** Whether `more` is waiting for rows. */
  readonly wantsMore: boolean;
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
  | 'remove'
  /** An action in the query's `updatedBy`. */
  | 'update'
  /** A write that patches the entry has begun or ended. */
  | 'written'
  /** A write that patches the entry may have succeeded, though this tab never saw it being sent. */
  | 'overtaken'
  /** Another tab has stored an answer that was asked for later than the read in flight. */
  | 'superseded'
  /** The entry has a new watcher, the page is visible again, or the network has returned. */
  | 'wanted'
  /**
   * The entry's data has come with no action, such as from storage, so the data's age isn't known.
   */
  | 'replaced'
  /** The entry was watched through a reset. */
  | 'reset'
  | 'pollDue'
  /** Only the facts have changed. */
  | 'recheck';

export const UNREAD: ReadCycle = {
  reads: [],
  isOwed: false,
  freshAt: undefined,
  endedAt: undefined,
  answeredAt: undefined,
  followsReset: false,
};

export function isStale({ isOwed, freshAt = -Infinity }: ReadCycle, facts: Facts): boolean {
  const age = facts.now - freshAt;
  return isOwed || age < 0 || age >= facts.freshFor;
}

/** Whether the entry is to be read now. */
export function mayStart({ reads, isOwed }: ReadCycle, facts: Facts, isWatched: boolean): boolean {
  return !reads.length && (facts.wantsMore || (isOwed && isWatched && !facts.isHeld));
}

/**
 * Whether a `request` may share the newest read. A read that began before the entry went stale
 * can't be shared, and nor can a read that only adds a page.
 */
export function mayJoin({ reads, isOwed }: ReadCycle): boolean {
  return reads.length > 1 || (!isOwed && reads[0]?.goal !== 'more');
}

/** What a `put`, or the ending of the read whose job is `id`, does to the entry. */
export function judge(
  { reads }: ReadCycle,
  event: ReadEvent,
  { isHeld }: Facts,
  id: unknown,
): { read: Read | undefined; lands: boolean; isFetching: boolean; endsMore: boolean } {
  // An ending with no job, such as one dispatched by hand, is taken to end the oldest read.
  const read = event === 'put' ? undefined : (reads.find((each) => each.id === id) ?? reads[0]);
  const lands =
    event !== 'aborted' && read?.state !== 'outdated' && (!isHeld || read?.goal === 'more');
  const bringsRows = read !== undefined && read.goal !== 'refresh';
  return {
    read,
    lands,
    isFetching: reads.length > Number(read !== undefined),
    endsMore:
      event === 'aborted' ? read === reads[0] : lands && (bringsRows || event === 'failure'),
  };
}

/** The cycle after an event. `detail` is the job of a `request` or an ending, or an update's action. */
export function step(
  cycle: ReadCycle,
  event: ReadEvent,
  facts: Facts,
  detail?: unknown,
): ReadCycle {
  let next: ReadCycle = Object.assign({}, cycle, changeOn(cycle, event, facts, detail));
  if (next.reads[0]?.state === 'waiting') {
    // Rows that are only old can wait for their refresh. Rows that are known to be wrong can't.
    const isWrong = next.isOwed || next.freshAt === undefined;
    const goal = !facts.wantsMore ? 'refresh' : isWrong && !facts.isHeld ? 'both' : 'more';
    const reads = withFirst(next, 'waiting', { state: 'reading', goal, askedAt: facts.now });
    // A write's reply may call for no read, so a refresh that the write puts off has to stay owed.
    next = { ...next, reads, isOwed: isWrong && goal === 'more' };
  }
  // An answer that overlaps a write may or may not include the write, so the answer can't go
  // beneath the write's patch. A further page can, since a paged query's patches have to be
  // harmless on rows that include the write already.
  if (facts.isHeld && next.reads[0]?.state === 'reading' && next.reads[0].goal !== 'more') {
    next = { ...next, reads: outdated(next), isOwed: true };
  }
  return next;
}

function changeOn(
  cycle: ReadCycle,
  event: ReadEvent,
  facts: Facts,
  detail: unknown,
): Partial<ReadCycle> | undefined {
  const { reads, isOwed, freshAt } = cycle;
  const { now } = facts;
  const onlyAdds = reads[0]?.goal === 'more';
  switch (event) {
    case 'request':
      return {
        reads: [
          ...reads,
          { id: detail, state: 'waiting', goal: 'refresh', askedAt: now, updates: [] },
        ],
        // A request that didn't join the read in flight asks for newer data, so a refresh is owed.
        isOwed: isOwed || reads.length > 0,
      };
    case 'success':
    case 'failure':
    case 'aborted':
      return afterEnding(cycle, event, facts, detail);
    case 'put':
      if (facts.isHeld) return { isOwed: true };
      return {
        reads: outdated(cycle),
        isOwed: false,
        freshAt: now,
        endedAt: now,
        answeredAt: now,
        followsReset: false,
      };
    case 'cancel':
      if (!reads.length) return undefined;
      return {
        reads: reads.map((read) => ({ ...read, state: 'cancelled' })),
        isOwed: false,
        freshAt: isOwed ? undefined : freshAt,
      };
    case 'refetch':
      return { isOwed: true, freshAt: undefined };
    case 'remove':
      return { reads: outdated(cycle), isOwed: true, freshAt: undefined };
    case 'update':
      return {
        reads: withFirst(cycle, 'reading', {
          updates: reads[0]?.updates.concat([detail as QueryAction]) ?? [],
        }),
      };
    // A read that only adds a page builds on the rows from before the write, so its answer is
    // dropped.
    case 'written':
      return onlyAdds ? { reads: outdated(cycle) } : undefined;
    case 'overtaken':
      return { reads: outdated(cycle), isOwed: true };
    case 'superseded':
      return { reads: outdated(cycle) };
    case 'wanted':
      return { isOwed: isOwed || ((!reads.length || onlyAdds) && isStale(cycle, facts)) };
    // The entry goes stale but no read is owed, or two tabs would answer each other's saves for
    // ever.
    case 'replaced':
      return { freshAt: undefined, answeredAt: undefined };
    case 'reset':
      return { followsReset: true };
    case 'pollDue':
      return { freshAt: undefined, endedAt: undefined };
    case 'recheck':
      return undefined;
  }
}

function afterEnding(
  cycle: ReadCycle,
  event: ReadEvent,
  facts: Facts,
  id: unknown,
): Partial<ReadCycle> {
  const { isOwed, freshAt, answeredAt } = cycle;
  const { read, lands } = judge(cycle, event, facts, id);
  const reads = cycle.reads.filter((each) => each !== read);
  if (read?.goal === 'more') {
    // A failed page leaves the entry stale, but its rows aren't known to be wrong. So the next
    // `more` can try that page again without a refresh.
    const hasFailed = lands && event === 'failure' && freshAt !== undefined;
    const hasRows = lands && event === 'success' && answeredAt !== null;
    return {
      reads,
      freshAt: hasFailed ? -Infinity : freshAt,
      answeredAt: hasRows ? read.askedAt : answeredAt,
    };
  }
  const endedAt = facts.now;
  if (lands && event === 'failure')
    return { reads, endedAt, freshAt: undefined, followsReset: false };
  if (lands && cycle.followsReset)
    return { reads, endedAt, freshAt: undefined, answeredAt: null, followsReset: false };
  if (lands)
    return {
      reads,
      endedAt,
      freshAt: isOwed ? undefined : endedAt,
      answeredAt: read?.askedAt ?? endedAt,
    };
  // An abort without a `cancel` means that a caller of `request` left. The watchers still want an
  // answer.
  const isAbandoned = event === 'aborted' && read?.state !== 'cancelled';
  return { reads, endedAt, isOwed: isOwed || (isAbandoned && isStale(cycle, facts)) };
}

function outdated(cycle: ReadCycle): readonly Read[] {
  return withFirst(cycle, 'reading', { state: 'outdated' });
}

/** The reads, with `change` made to the first read if that read is in `state`. */
function withFirst(
  { reads }: ReadCycle,
  state: Read['state'],
  change: Partial<Read>,
): readonly Read[] {
  return reads[0]?.state === state ? [{ ...reads[0], ...change }, ...reads.slice(1)] : reads;
}
