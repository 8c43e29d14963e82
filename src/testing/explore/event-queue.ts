import type { Wait } from './choices.js';

/** An action or a reply that is yet to come. */
export interface OutsideEvent {
  readonly kind: 'reply' | 'action';
  /** The frame from which its wait counts. */
  readonly since: number;
  readonly wait: Wait;
  /** Gets the milliseconds that it has waited. */
  readonly deliver: (delay: number) => void;
}

interface Entry {
  readonly event: OutsideEvent;
  /** The count of events at which its turn comes. */
  readonly turn: number;
  /** Unknown until its turn has come. */
  delay: number | undefined;
}

/**
 * Holds what comes from outside the app, and turns each wait into milliseconds. That happens
 * before the time has come, so a run with those milliseconds as its waits goes exactly the same way.
 */
export class EventQueue {
  private entries: Entry[] = [];
  private events = 0;

  /** Nothing waits for other events longer than `horizon`. */
  constructor(private readonly horizon: number) {}

  get isEmpty(): boolean {
    return !this.entries.length;
  }

  add(event: OutsideEvent): void {
    const { wait } = event;
    this.entries.push(
      typeof wait === 'number'
        ? { event, turn: 0, delay: wait }
        : { event, turn: this.events + wait.events, delay: undefined },
    );
  }

  /**
   * What comes next, unless the app's next timer does. It is to be called once for each event.
   * Within a frame the timers go first, then the replies in order, and then the action.
   */
  next(now: number, nextTimer: number): { frame: number; deliver: () => void } | undefined {
    this.giveTurns(now, nextTimer);
    this.events++;
    const frame = this.firstDue();
    if (frame >= nextTimer) return undefined;
    const due = this.entries.filter((entry) => dueOf(entry) === frame);
    const entry = due.find(({ event }) => event.kind === 'reply') ?? due[0];
    this.entries = this.entries.filter((other) => other !== entry);
    return { frame, deliver: () => entry?.event.deliver(entry.delay ?? 0) };
  }

  private giveTurns(now: number, nextTimer: number): void {
    const undecided = this.entries.filter(({ delay }) => delay === undefined);
    // The earliest turn first. Two infinite turns give NaN.
    for (const entry of undecided.sort((a, b) => a.turn - b.turn || 0)) {
      const { since, wait } = entry.event;
      const nextEvent = Math.min(nextTimer, this.firstDue());
      const isNear = nextEvent < since + this.horizon;
      if (isNear && entry.turn > this.events) continue;
      const soonest = Math.floor(now - since) + 1;
      const late = isNear && typeof wait === 'object' && wait.late;
      entry.delay = late ? Math.max(soonest, Math.ceil(nextEvent - since) - 1) : soonest;
    }
  }

  private firstDue(): number {
    return this.entries.reduce((first, entry) => Math.min(first, dueOf(entry)), Infinity);
  }
}

function dueOf({ event, delay = Infinity }: Entry): number {
  return event.since + delay;
}
