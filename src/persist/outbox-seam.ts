// What persistence gives an outbox: a record like a slice's, whose value lives outside the runtime.
import type { Action } from 'redux';
import { key, LOAD } from '../inner.js';
import { withAdviceOnLateSlices } from './advice-on-late-slices.js';
import { encodeRecord } from './format/record-format.js';
import type { PersistenceOptions, SliceOptions } from './persist-types.js';
import type { Goal } from './protocol/protocol-types.js';
import type { RecordKeeper } from './protocol/record-keeper.js';
import { failure } from './reports.js';

const NAME = 'outbox';

/** Where the module of an outbox keeps its plug-in. */
export const OUTBOX = key<OutboxPlugin>('outbox');

/** How an outbox's queue is stored and reduced. */
export interface QueueDefinition {
  readonly options: SliceOptions;
  /** A pure reducer. Given `undefined`, it returns the empty queue. */
  readonly reducer: (queue: unknown, action: Action) => unknown;
  /** Called once for each `openPersistence`, before the record is read. */
  open(record: QueueRecord): QueueListener;
}

/** What persistence tells an outbox. */
export interface QueueListener {
  /** Throws if this runtime can't be attached. */
  check(runtime: object): void;
  /** Called once the stored slices are in the runtime. */
  attach(runtime: object): void;
  /** The value has changed other than by `dispatch`: by another tab, a rescue note or a reset. */
  changed(): void;
  /** Called on `close` or `dispose`. The record can be used until this resolves. */
  stop(): Promise<void>;
}

/** The stored queue, under `<prefix>:outbox`. None of its Promises rejects. */
export interface QueueRecord {
  /**
   * The stored queue with this tab's unsaved actions on top. A reset of the runtime empties this
   * value synchronously.
   */
  readonly value: unknown;
  /** Applies an action to `value` at once. The action is then saved as a slice's actions are. */
  dispatch(action: Action): void;
  /**
   * Takes a turn at the record, even with nothing to write, and resolves with whether every change
   * is stored. If another tab has reset the app, this runtime has been reset by then.
   */
  save(): Promise<boolean>;
  /** Whether other tabs may be reading the record. */
  isShared(): boolean;
  /** Reads only the marker, and resets this runtime if another tab has reset the app. */
  checkSignOut(): unknown;
  /** Saves the app's slices, and resolves with whether every change is stored. */
  saveSlices(): Promise<boolean>;
  /** Brings the app's slices up to date with their records and with rescue notes. */
  catchUp(): Promise<unknown>;
  /** Throws if a value can't be stored. */
  check(input: unknown): void;
  report(cause: unknown, outcome: string): void;
}

/** What a persistence lends to the plug-in. */
export interface OutboxHost {
  readonly options: PersistenceOptions;
  readonly slices: readonly RecordKeeper[];
  readonly addRecord: (name: string, options: SliceOptions) => RecordKeeper;
  /** Schedules a save, as a change to a slice does. */
  readonly changed: () => void;
}

/** Adds the queue's record to a persistence, and returns the outbox's listener. */
export type OutboxPlugin = (host: OutboxHost) => QueueListener;

/** Makes the plug-in. Only an outbox calls this, so other apps don't bundle it. */
export function outboxPlugin(definition: QueueDefinition): OutboxPlugin {
  return ({ options, slices, addRecord, changed }) => {
    if (Object.hasOwn(options.slices, NAME)) {
      throw new TypeError(`The outbox stores its own queue. Leave "${NAME}" out of slices.`);
    }
    if (options.followReset === false) {
      throw new TypeError('An outbox needs followReset, or it might send as the next user.');
    }
    const { reducer } = definition;
    const initial = reducer(undefined, { type: LOAD });
    const keeper = addRecord(NAME, definition.options);
    const { driver } = keeper;
    driver.send({ type: 'loaded', module: { reducer, initial, load: (queue) => queue } });
    const isStored = async (each: RecordKeeper, goal: Goal): Promise<boolean> =>
      !(await each.take(goal, 'lock'));

    const record: QueueRecord = {
      get value() {
        return driver.state.history.value ?? initial;
      },
      dispatch(action) {
        const value = reducer(record.value, action);
        if (value === record.value) return;
        driver.send({ type: 'acted', action, reducer, value });
        changed();
      },
      save: () => isStored(keeper, 'sync'),
      isShared: () => driver.surroundings.tabs.areListening,
      checkSignOut: () => driver.surroundings.check(),
      saveSlices: async () =>
        (await Promise.all(slices.map((each) => isStored(each, 'save')))).every(Boolean),
      catchUp: () => Promise.all(slices.map((each) => each.take('follow', 'read'))),
      check: (input) => void encodeRecord('input', 0, input, options.serializer),
      report(cause, outcome) {
        driver.report(failure(driver.context.key, 'read', cause, outcome));
      },
    };
    return process.env.NODE_ENV !== 'production'
      ? withAdviceOnLateSlices(definition.open(record), options)
      : definition.open(record);
  };
}
