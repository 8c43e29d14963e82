import { Backups } from '../storage/backups.js';
import type { OtherTabs } from '../tabs/other-tabs.js';
import type { PersistenceOptions, SliceOptions, Text } from '../persist-types.js';
import type { RecordStorage } from '../storage/record-storage.js';
import { Reports } from '../reports.js';
import { RescueNotes } from '../storage/rescue-notes.js';
import type { Steps } from '../storage/run-steps.js';
import { SliceCodec } from './slice-codec.js';
import { TrackedSlice } from '../slice/tracked-slice.js';
import { Turns, type Turn } from '../tabs/turns.js';

/** What all the records of one `openPersistence` share. */
export interface Shared {
  readonly options: PersistenceOptions;
  readonly readTimeout: number;
  readonly storage: RecordStorage;
  readonly tabs: OtherTabs;
}

/** Everything that works on one slice's record. */
export interface RecordParts extends Shared {
  readonly key: string;
  readonly codec: SliceCodec;
  readonly slice: TrackedSlice;
  readonly turns: Turns;
  readonly backups: Backups;
  readonly notes: RescueNotes;
  readonly reports: Reports;
}

export function createRecordParts(
  name: string,
  sliceOptions: SliceOptions,
  shared: Shared,
): RecordParts {
  const { options, storage, tabs, readTimeout } = shared;
  const key = `${options.prefix}:${name}`;
  const codec = new SliceCodec(name, sliceOptions, options.serializer);
  const reports = new Reports(key, name, options.onError);
  return {
    ...shared,
    key,
    codec,
    reports,
    slice: new TrackedSlice(name, codec),
    turns: new Turns(key, storage, tabs, readTimeout),
    backups: new Backups(key, storage, reports),
    notes: new RescueNotes(key, storage, options.rescue ?? true),
  };
}

/** Lets the other tabs know of a write. `resetAt` is 0 unless it has carried out a reset. */
export function* announce(
  { key, tabs }: RecordParts,
  turn: Turn,
  text: Text,
  resetAt: number,
): Steps {
  yield* turn.wrote(text, resetAt);
  tabs.announce({ key, removed: text === null, resetAt });
}
