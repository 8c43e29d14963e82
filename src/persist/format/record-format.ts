import { expectNoPromise } from '../../base/mistake.js';
import { findLossyValue } from '../../base/lossy-value.js';
import type { Serializer } from '../persist-types.js';
import type { Receipts } from './receipts.js';
import { expectShortEnough, expectWithinLimits, isPlainAndWithinLimits } from './record-limits.js';
import { wait, type Steps } from '../storage/run-steps.js';

const FORMAT = 1;

export const NO_WAITING = "a page that is closing can't wait";

/** A record of format 1. It has `serialized` in place of `data` if a serialiser wrote it. */
export interface StoredRecord {
  readonly version: number;
  readonly data?: unknown;
  readonly serialized?: unknown;
  readonly cleared?: unknown;
  readonly tabs?: unknown;
}

/**
 * What the app has emptied on purpose: the fields of the initial slice that the app has removed, or
 * `true` if the app has set the slice to `null`. Without this, opening would take the record for an
 * outdated or damaged one.
 */
export type Cleared = readonly string[] | true;

/** A record that a later release of the app or of this library wrote. */
export class NewerRecordError extends Error {}

/** The text of a record. `name` begins the path of a value that can't be stored. */
export function encodeRecord(
  name: string,
  version: number,
  data: unknown,
  serializer?: Serializer,
  cleared?: Cleared,
): string {
  if (!isPlainAndWithinLimits(data)) {
    expectWithinLimits(data);
    const lossy = serializer && data !== undefined ? undefined : findLossyValue(data);
    if (lossy) {
      throw new TypeError(
        `${name}${lossy.path} is ${lossy.kind}, which JSON would damage. Store plain data, leave it out with pick, or give a serializer.`,
      );
    }
  }
  const body = serializer
    ? {
        serialized: expectNoPromise(serializer.stringify(data), 'serializer.stringify', NO_WAITING),
      }
    : { data };
  const text = JSON.stringify({ format: FORMAT, version, ...body, cleared });
  expectShortEnough(text.length);
  return text;
}

/**
 * Adds receipts to the text of a record that has none. The record stays in format 1, since a reader
 * that doesn't know the `tabs` field ignores it.
 */
export function withReceipts(text: string, receipts: Receipts): string {
  const whole = `${text.slice(0, -1)},"tabs":${JSON.stringify(receipts)}}`;
  expectShortEnough(whole.length);
  return whole;
}

/** The text that `withReceipts` was given. */
export function withoutReceipts(text: string): string {
  return `${text.slice(0, text.lastIndexOf(',"tabs":'))}}`;
}

/** Reads a record's envelope. Throws if it is damaged, or newer than `currentVersion`. */
export function parseRecord(stored: string, currentVersion: number): StoredRecord {
  // A file that an editor has saved may begin with a byte order mark.
  const text = stored.startsWith('\uFEFF') ? stored.slice(1) : stored;
  // The text begins with its format and version, so a newer record is recognised even if it is too
  // long for this release to parse.
  const [, leadingFormat, leadingVersion] =
    /^\{"format":(\d+)(?:,"version":(\d+))?,/.exec(text) ?? [];
  expectNotNewer(Number(leadingFormat), Number(leadingVersion), currentVersion);
  expectShortEnough(text.length);

  const record = Object(JSON.parse(text)) as Partial<StoredRecord> & { format?: unknown };
  const { format, version } = record;
  expectNotNewer(format, version, currentVersion);
  if (format !== FORMAT || !isVersion(version) || !('data' in record || 'serialized' in record)) {
    throw new TypeError('It is not a record with a format, a version and data.');
  }
  return { ...record, version };
}

/** The data in a record. */
export function* dataOf(record: StoredRecord, serializer?: Serializer): Steps<unknown> {
  const { serialized } = record;
  if (serialized !== undefined && !serializer) {
    throw new TypeError('It was written with a serializer, and none is given now.');
  }
  const data =
    serializer && serialized !== undefined
      ? yield* wait(serializer.parse(serialized as string))
      : record.data;
  if (!isPlainAndWithinLimits(data)) expectWithinLimits(data);
  return data;
}

export function isVersion(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

function expectNotNewer(format: unknown, version: unknown, currentVersion: number): void {
  if (isVersion(format) && format > FORMAT) {
    throw new NewerRecordError(
      `It has the newer format ${format}, and this release knows ${FORMAT}.`,
    );
  }
  // A record without our `format` is another library's, whose `version` means something else.
  if (format === FORMAT && isVersion(version) && version > currentVersion) {
    throw new NewerRecordError(
      `It has the newer version ${version}, and this app knows ${currentVersion}.`,
    );
  }
}
