import type { TraceEntry } from '../../index.js';
import type { SeenAction } from '../../inner.js';
import { stateChanges, type Change, type Values } from '../text/state-changes.js';
import { nameText } from '../text/value-text.js';

/** A row of the timeline: one module of one store, or what belongs to none of its modules. */
export interface Lane {
  readonly store: string;
  readonly module?: string | undefined;
}

export function laneKey({ store, module }: Lane): string {
  return JSON.stringify([store, module]);
}

export interface Failure {
  readonly summary: string;
  readonly error: string;
}

/** The label of the note that time travel leaves. */
export const TIME_TRAVEL = 'DevTools moved the state';

const MOST_FAILURES = 10;

/** One point of the timeline: an action, or a note on something that happened without one. */
export class Entry {
  /** An action's id in `trace$`. A note's is below zero. */
  readonly id: number;
  readonly time: number;
  readonly label: string;
  readonly cause: number | undefined;
  readonly changes: (Change & { readonly store: string })[] = [];
  /** What each of `changes` was and became, until `forgetValues`. */
  readonly values: Values[] = [];
  readonly failures: Failure[] = [];
  /** As `trace$` would give it. A note has none. */
  trace: TraceEntry | undefined;
  lane: Lane;
  effect = false;
  partlyCompared = false;
  overheardBy = 0;
  #taken = false;
  #evidence = -1;

  constructor(id: number, time: number, label: string, lane: Lane, cause?: number) {
    this.id = id;
    this.time = time;
    this.label = nameText(label);
    this.lane = { store: lane.store, module: lane.module };
    this.cause = cause;
  }

  /** Whether nothing shows that a reducer or an epic used it. An effect is meant for the view. */
  get untaken(): boolean {
    return this.trace !== undefined && !this.#taken && !this.effect && !this.failures.length;
  }

  /** Adds what one store has to tell of the action. */
  seenIn({ store, action, emitter, owner, slices, ...seen }: SeenAction): void {
    const { id, time, cause } = this;
    const changed = [...(this.trace?.changed ?? []), ...slices.map(([name]) => name)];
    const hasChanged = this.changedIn(store, slices);
    this.trace = { id, time, action, ...(cause ? { cause } : {}), ...emitter, changed };
    this.effect = seen.effect;
    this.overheardBy += seen.overheardBy;
    this.#taken ||= seen.asked || hasChanged;
    if (owner.evidence <= this.#evidence) return;
    this.#evidence = owner.evidence;
    this.lane = { store, module: owner.module };
  }

  /** Lists what has changed in one store, and says whether anything has. */
  changedIn(store: string, slices: SeenAction['slices']): boolean {
    const { listed, partial } = stateChanges(slices, (values) => this.values.push(values));
    this.changes.push(...listed.map((change) => ({ ...change, store })));
    this.partlyCompared ||= partial;
    return listed.length > 0 || partial;
  }

  forgetValues(): void {
    this.values.length = 0;
  }

  answered(): void {
    this.#taken = true;
  }

  failed(failure: Failure): void {
    if (this.failures.length < MOST_FAILURES) this.failures.push(failure);
  }
}
