import { readReceipts, type Receipts } from './receipts.js';
import { NewerRecordError, type StoredRecord } from './record-format.js';
import type { Text } from '../persist-types.js';
import type { SliceCodec } from './slice-codec.js';

/** What was found under a record's key. */
export interface Found {
  readonly text: Text;
  /** Missing if there is no record, or a damaged one. */
  readonly record?: StoredRecord | undefined;
  readonly receipts?: Receipts | undefined;
  /** Why the text is no record. */
  readonly damage?: unknown;
  /** Set if a newer release has written the record, which must then stay as it is. */
  readonly newer?: Error | undefined;
}

export function examine(text: Text, codec: SliceCodec): Found {
  if (text === null) return { text };
  try {
    const record = codec.parse(text);
    return { text, record, receipts: readReceipts(record.tabs) };
  } catch (damage) {
    return damage instanceof NewerRecordError ? { text, newer: damage } : { text, damage };
  }
}
