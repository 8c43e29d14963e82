// What persistence gives an outbox: a record like a slice's, whose value lives outside the runtime.
import type { Action } from 'redux';
import { key } from '../kernel/key.js';
import type { SliceOptions } from './persist-types.js';

/** Where the module of an outbox keeps its plug-in. */
export const OUTBOX = key<OutboxPlugin>('outbox');

/** What an outbox says of its queue. */
export interface QueueDefinition {
  readonly options: SliceOptions;
  /** Pure. Given `undefined`, it returns the empty queue. */
  readonly reducer: (queue: unknown, action: Action) => unknown;
  /** Called once for each `openPersistence`, when the record has been read. */
  open(record: QueueRecord): QueueListener;
}

/** What persistence tells an outbox. */
export interface QueueListener {
  /** Called once the stored slices are in the runtime. */
  attach(runtime: object): void;
  /** The value has changed other than by `dispatch`: by another tab, a rescue note or a reset. */
  changed(): void;
  /** Called on `close` or `dispose`. The record can be used until this resolves. */
  stop(): Promise<void>;
}

/** The stored queue, under `<prefix>:outbox`. None of its Promises rejects. */
export interface QueueRecord {
  /** The stored queue with this tab's unsaved actions on top. A reset empties it in the same step. */
  readonly value: unknown;
  /** Reduces at once. From then on it is an unsaved action like any other. */
  dispatch(action: Action): void;
  /**
   * Takes a turn at the record, even with nothing to write, and resolves with whether all is
   * stored. If another tab has reset the app, this runtime has been reset by then.
   */
  save(): Promise<boolean>;
  /** Saves the app's slices, and resolves with whether every change is stored. */
  saveSlices(): Promise<boolean>;
  /** Brings the app's slices up to date with their records and with rescue notes. */
  catchUp(): Promise<unknown>;
  /** Throws if a value can't be stored. */
  check(input: unknown): void;
  report(phase: 'read' | 'write', cause: unknown, outcome: string): void;
}

export type OutboxPlugin = QueueDefinition;

/** Makes the plug-in. Only an outbox calls this, so other apps don't bundle it. */
export function outboxPlugin(definition: QueueDefinition): OutboxPlugin {
  return definition;
}
