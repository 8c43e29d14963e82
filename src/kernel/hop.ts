import { isCopy } from '../action/copies.js';
import type { Key } from './key.js';

/** Who sent an action: an epic, or a module's middleware. A composite's epics have no module. */
export interface Emitter {
  readonly module?: string;
  readonly epic?: string;
}

/** An emitter's name as messages give it. */
export function describeEpic({ module, epic }: Emitter): string {
  return `epic "${module === undefined || module === epic ? '' : `${module}.`}${String(epic)}"`;
}

/** The store that a hop was dispatched to. */
export interface Destination {
  dispatchOutput(hop: Hop): void;
}

/** Follows an epic's output, for a sender that has to know what becomes of it or may take it back. */
export interface OutputTracker {
  /** Whether it goes before the outputs that are already waiting. */
  readonly urgent?: boolean;
  /** The output, until it is reduced. Copies of it are tracked too. */
  readonly action: unknown;
  /** Asked before the middleware and again before the reducers. On a no, the action is dropped. */
  wanted(): boolean;
  /** It is in the queue, so `done` will be called. */
  queued?(): void;
  /** The reducers have had it. */
  reduced?(): void;
  /** It has been dispatched or dropped. `failure` holds what was thrown on the way. */
  done?(failure?: { readonly error: unknown }): void;
}

interface Note {
  readonly name: symbol;
  readonly value: unknown;
  readonly next: Note | undefined;
}

/**
 * One action's journey from dispatch to delivery. Keeping this beside the action leaves actions
 * plain, and survives middleware that copies them.
 *
 * A hop with no destination is a continuation. It carries an action's identity into work that goes
 * on later, so that what this work dispatches has that action as its cause.
 */
export class Hop {
  // The fields are only declared, so that each is stored once, and the notes are a list and not a
  // `Map`. Together these save over a quarter of the time of a round trip or a request.
  /** Its number in `trace$`; 0 until it is reduced. */
  declare id: number;
  /** As it was dispatched, and from the reducers on, as they saw it. */
  declare action: unknown;
  declare readonly destination: Destination | undefined;
  /** The hop that was under way when this one began, and how many came before that. */
  declare readonly parent: Hop | undefined;
  declare readonly depth: number;
  declare readonly emitter: Emitter | undefined;
  /** Who began the chain of causes: an epic, a failure report, or else a caller. */
  declare readonly origin: Emitter | 'report' | undefined;
  declare readonly tracker: OutputTracker | undefined;
  /** The store whose middleware it is in, and whether it has come out at the far end. */
  declare passing: Destination | undefined;
  declare arrived: boolean;
  declare private notes: Note | undefined;

  constructor(
    action: unknown,
    destination: Destination | undefined,
    parent: Hop | undefined,
    emitter?: Emitter,
    tracker = parent?.tracker?.action && isCopy(action, parent.tracker.action)
      ? parent.tracker
      : undefined,
    origin = parent ? parent.origin : emitter,
  ) {
    this.id = 0;
    this.action = action;
    this.destination = destination;
    this.parent = parent;
    this.depth = (parent?.depth ?? 0) + (destination ? 1 : 0);
    this.emitter = emitter;
    this.origin = origin;
    this.tracker = tracker;
    this.passing = this.notes = undefined;
    this.arrived = false;
  }

  /** What a feature has noted on this hop. */
  note<Value>(name: Key<Value>): Value | undefined {
    let note = this.notes;
    while (note && note.name !== name) note = note.next;
    return note?.value as Value | undefined;
  }

  addNote<Value>(name: Key<Value>, value: Value): Value {
    this.notes = { name, value, next: this.notes };
    return value;
  }
}

/** As much of a hop as a continuation needs. Unlike the hop, it keeps no chain of causes alive. */
export type Cause = Partial<Pick<Hop, 'action' | 'id' | 'origin'>>;

export function causeOf(hop: Hop | undefined): Cause {
  return { action: hop?.action, id: hop?.id, origin: hop?.origin };
}

export function continuation(cause: Cause, parent: Hop | undefined, tracker?: OutputTracker): Hop {
  const hop = new Hop(cause.action, undefined, parent, undefined, tracker, cause.origin);
  hop.id = cause.id ?? 0;
  return hop;
}
