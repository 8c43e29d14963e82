// The door between a query and the persistence that stores it. Either may come first.
import type { Kernel } from '../kernel/kernel.js';
import { key } from '../kernel/key.js';

/**
 * One entry in a query's record. It has the shape of a row in a slice of format `'~query': 1`, so
 * code that opens the record as a whole slice can read it.
 */
export interface StoredAnswer {
  readonly key: string;
  readonly hasData: true;
  readonly entry: { readonly data: unknown };
  /** Of two answers, the later is kept. A record that was stored as a whole slice has no times. */
  readonly at?: number | undefined;
  /** When a tab last watched the entry. */
  readonly watchedAt?: number | undefined;
}

export interface AnswerChange {
  readonly answers?: readonly StoredAnswer[];
  /** An entry that has a `watchedAt` here stays if some tab has watched it since. */
  readonly gone?: readonly Pick<StoredAnswer, 'key' | 'watchedAt'>[];
}

export interface AnswerDoor {
  /** Set while a persistence stores the query. */
  record?: { answers(): readonly StoredAnswer[]; change(change: AnswerChange): void } | undefined;
  /** Set while the query's epic runs. */
  query?:
    | {
        /** The record has come. */
        connect(): void;
        /** Asked of each stored answer before it is shown. */
        isNews(answer: StoredAnswer): boolean;
      }
    | undefined;
}

const DOORS = /* @__PURE__ */ key<Map<string, AnswerDoor>>('answerDoors');

export function answerDoorOf(kernel: Kernel, name: string): AnswerDoor {
  const doors = kernel.feature(DOORS, () => new Map<string, AnswerDoor>());
  if (!doors.has(name)) doors.set(name, {});
  return doors.get(name) as AnswerDoor;
}
