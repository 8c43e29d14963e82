import type { Text } from '../persist-types.js';

/** How many tabs a record keeps receipts for. Those that wrote longest ago make way. */
const MOST_RECEIPTS = 20;

/**
 * Whose changes a record holds. A tab numbers its changes, so it can tell from a record that others
 * have built on which of them are in it. Only tabs that know of another tab write receipts.
 */
export interface Receipts {
  /**
   * It rises when the slice is reset or removed: changes from before are gone on purpose. A reset
   * raises it to the time, by which tabs of release 2aaa689 know it.
   */
  readonly since: number;
  /** The generation that the record was written in. Earlier releases leave it out. */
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

/** It starts with a letter, since objects would put a key of digits out of order. */
export function newTabId(): string {
  return `t${Math.random().toString(36).slice(2, 10)}`;
}

/** A short name for a text, by which another tab can know it: its length and its FNV-1a hash. */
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
