import type { Action } from 'redux';
import type { EpicStatus } from '../epic/supervisor.js';
import type { ErrorReport } from '../kernel/error-report.js';
import type { Emitter } from '../kernel/hop.js';
import type { Outcome } from '../request/job/job.js';

/** Which store something belongs to: the members' keys on the way to it, or `''` for the top one. */
interface InStore {
  readonly store: string;
}

/** One store has had an action. Under a composite, several stores tell of the same `id`. */
export interface SeenAction extends InStore {
  readonly id: number;
  readonly cause: number | undefined;
  readonly action: Action;
  readonly effect: boolean;
  readonly emitter: Emitter | undefined;
  /** Whether it was dispatched or emitted in this store, and not handed on by a composite. */
  readonly isSentHere: boolean;
  /** Whether a request sent it: as its ending or its progress, or as the read of a query. */
  readonly isFromRequest: boolean;
  /** The module that the action most likely belongs to, and how good the evidence is. */
  readonly owner: { readonly module: string | undefined; readonly evidence: number };
  /** What it changed. A composite tells of nothing here, since its members do. */
  readonly slices: readonly (readonly [name: string, before: unknown, after: unknown])[];
  /** Whether a reducer, an epic or a request asked for its type. */
  readonly asked: boolean;
  /** How many epics and subscribers hear every action, and so may have used this one. */
  readonly overheardBy: number;
}

/** A request or a `tracked` stream. */
export interface SeenWork extends InStore, Emitter {
  /** The same object in each call that tells of this work. A queued write has an `id`. */
  readonly identity: object & { readonly id?: string | undefined };
  /** Whether its request has a `retry`. */
  readonly mayRetry?: boolean;
  /** The action that started it, and that action's id. */
  readonly action: Action | undefined;
  readonly cause: number | undefined;
}

export interface SeenEnding extends Outcome {
  /** The action that was under way when the request ended: for an abort, the one that did it. */
  readonly at: { readonly id: number; readonly type: string } | undefined;
}

export interface SeenEpic extends InStore, Emitter {
  readonly status: EpicStatus;
  readonly restarts: number;
  readonly lastFailure: { readonly error: unknown } | undefined;
}

export interface SeenModule extends InStore {
  readonly module: string;
}

/** One entry of a query. */
export interface SeenQueryEntry extends SeenModule {
  /** The input as JSON, or `''` for none. */
  readonly input: string;
  readonly status: 'idle' | 'pending' | 'success' | 'failure';
  readonly data: unknown;
  readonly error: unknown;
  readonly isFetching: boolean;
  readonly watchers: number;
  readonly isStale: boolean;
  /** How many writes patch it. */
  readonly patches: number;
  /** While writes patch it: the data beneath, and their patches. */
  readonly patched: {
    readonly data: unknown;
    readonly writes: readonly { readonly isDone: boolean }[];
  } | null;
  /** When its last read ended. */
  readonly readAt: number | undefined;
}

/** A write in an outbox that hasn't ended, from this tab or another. */
export interface SeenWrite extends InStore {
  readonly id: string;
  readonly request: string;
  readonly input: unknown;
  readonly isSending: boolean;
  /** How many tries have failed, and why the last one did. */
  readonly tries: number;
  readonly error: unknown;
}

/** What can't be told as it happens, and has to be asked for. */
export interface Survey {
  readonly modules: readonly SeenModule[];
  readonly epics: readonly SeenEpic[];
  readonly streams: readonly SeenWork[];
  readonly queryEntries: readonly SeenQueryEntry[];
  readonly writes: readonly SeenWrite[];
  /** A composite has none here, since its members have. */
  readonly states: readonly (InStore & { readonly state: unknown })[];
  readonly disposed: boolean;
}

/** Is called in the middle of the app's dispatch. What it throws is dropped. */
export interface Inspector {
  action(seen: SeenAction): void;
  /** `during` is the id of the nearest action that led to the failure. */
  failure(report: ErrorReport, store: string, during: number | undefined): void;
  timeTravel(store: string): void;
  /** The state has changed with no action. */
  changed(store: string, slices: SeenAction['slices']): void;
  loaded(module: SeenModule): void;
  /** The work of a request has returned a Promise. */
  promised(identity: object): void;
  /** `earlier` says that the request began before the inspection did. */
  began(request: SeenWork, earlier: boolean): void;
  /** There is no ending when the request's store has left the composite, and may be running on. */
  ended(identity: SeenWork['identity'], ending?: SeenEnding): void;
}

export interface Inspection {
  survey(): Survey;
  stop(): void;
}
