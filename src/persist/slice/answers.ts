// What is stored of a query: its answers, each with its times. All of it is pure.
import type { AnswerChange, StoredAnswer } from '../../inner.js';
import type { SliceModule } from './slice-history.js';

/**
 * The data in a query's record. It has the shape of a query's slice, so that it can be preloaded.
 */
export interface Answers {
  readonly '~query': 1;
  readonly rows: readonly StoredAnswer[];
}

/**
 * A row in either stored shape: in a flat list, or in a tree of `branches` with `patched` entries.
 */
type StoredRow = StoredAnswer & {
  readonly patched?: StoredAnswer['entry'] | null;
  readonly branches?: unknown;
};

const opened = /* @__PURE__ */ new WeakMap<object, readonly StoredAnswer[]>();

export function isQuerySlice(slice: unknown): boolean {
  return Object.hasOwn(Object(slice) as object, '~query');
}

/** The answers in a query's record. A damaged row is left out, and the query reads it again. */
export function answersIn(slice: unknown): readonly StoredAnswer[] {
  return opened.get(slice as Answers) ?? flatten((Object(slice) as Partial<Answers>).rows);
}

export function withAnswers(rows: readonly StoredAnswer[]): Answers {
  const slice = { '~query': 1, rows } as const;
  opened.set(slice, rows);
  return slice;
}

/**
 * The reducer of a query's record. The record is changed by `AnswerChange` actions, which can be
 * replayed on another tab's record. The query's own actions make sense only in the tab that made
 * them.
 */
export const ANSWERS: SliceModule = {
  initial: { '~query': 1, rows: [] },
  load: (slice) => withAnswers(answersIn(slice)),
  reducer(slice, action) {
    const { answers = [], gone = [] } = action as AnswerChange;
    const leaving = new Map(gone.map(({ key, watchedAt = Infinity }) => [key, watchedAt]));
    const rows = answersIn(slice).filter(
      ({ key, watchedAt = 0 }) => !gone.length || watchedAt > (leaving.get(key) ?? -1),
    );
    for (const answer of answers) {
      const index = rows.findIndex(({ key }) => key === answer.key);
      const old = rows[index];
      if (!old) rows.push(answer);
      else {
        const newer = (answer.at ?? 0) > (old.at ?? -1) ? answer : old;
        rows[index] = { ...newer, watchedAt: answer.watchedAt ?? old.watchedAt };
      }
    }
    return withAnswers(rows);
  },
};

function flatten(tree: unknown): StoredAnswer[] {
  if (Array.isArray(tree)) return tree.flatMap(flatten);
  const { branches, key, hasData, entry, patched, at, watchedAt } = Object(
    tree,
  ) as Partial<StoredRow>;
  if (branches) return flatten(branches);
  if (!hasData || !entry || typeof key !== 'string') return [];
  return [{ key, hasData, entry: { data: (patched ?? entry).data }, at, watchedAt }];
}
