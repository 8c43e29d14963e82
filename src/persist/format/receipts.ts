import type { Text } from '../persist-types.js';

/** How many tabs a record keeps receipts for. The tabs that wrote longest ago lose theirs first. */
const MOST_RECEIPTS = 20;

/**
 * Whose changes a record holds. Each tab numbers its changes, so even after other tabs have
 * rewritten the record, a tab can tell which of its changes are in it. A tab that is sure to be
 * alone, and has left no rescue note, starts no receipts.
 */
export interface Receipts {
  /**
   * Rises when the slice is reset or removed, which tells tabs that their earlier changes are gone
   * on purpose. A reset raises it to the current time, since a tab that reads no marker recognises
   * a reset by its time.
   */
  readonly since: number;
  /** The generation that the record was written in. Missing if the writer had no shared marker. */
  readonly generation?: number | undefined;
  /** For each tab, the number of its last change that is in the record. */
  readonly saved: Readonly<Record<string, number>>;
}

/** The receipts in a record's `tabs` field, if it has any that make sense. */
export function readReceipts(tabs: unknown): Receipts | undefined {
  const { since, saved, generation } = Object(tabs) as Partial<Record<keyof Receipts, unknown>>;
  if (typeof since !== 'number' || typeof saved !== 'object' || !saved) return undefined;
  return Object.values(saved).every(Number.isSafeInteger)
    ? {
        since,
        saved: saved as Receipts['saved'],
        generation: typeof generation === 'number' ? generation : undefined,
      }
    : undefined;
}

export function addReceipt(
  receipts: Receipts | undefined,
  tab: string,
  through: number,
  rest: Omit<Receipts, 'saved'>,
): Receipts {
  const others = Object.entries(receipts?.saved ?? {}).filter(([id]) => id !== tab);
  return {
    ...rest,
    saved: Object.fromEntries([...others.slice(1 - MOST_RECEIPTS), [tab, through]]),
  };
}

/**
 * The id starts with a letter, since receipts rely on the order of keys, and an object moves a key
 * of digits to the front.
 */
export function newTabId(): string {
  return `t${Math.random().toString(36).slice(2, 10)}`;
}

/**
 * A short name by which another tab can recognise a text: the text's length and its FNV-1a hash.
 */
export function fingerprint(text: Text): string {
  if (text === null) return 'none';
  // In Jest's sandbox, looking up a global costs far more than the rest of the loop.
  const { imul } = Math;
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) {
    hash = imul(hash ^ text.charCodeAt(index), 0x01000193);
  }
  return `${text.length}-${(hash >>> 0).toString(36)}`;
}
