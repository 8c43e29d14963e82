import type { State } from '../kernel/state.js';
import { isPlain } from '../base/value-kind.js';

/** Where redux-persist notes, in the state, that it has been started. */
const MARK = '_persist';

/**
 * A root reducer's state after a reset. `reduce` runs the reducer on an action that it doesn't know.
 *
 * redux-persist needs care, or the last user's data would stay in storage: it saves only a state
 * that has its mark, and only when the reducer inside it returns a new one.
 */
export function resetRoot(old: unknown, reduce: (state: unknown) => unknown): unknown {
  const fresh = reduce(undefined);
  const marked = withMarks(fresh, old, (part) => part);
  if (marked === fresh) return fresh;
  try {
    // `combineReducers` fills an emptied state with the initial slices, which are then saved.
    reduce(withMarks(fresh, old, () => ({})));
  } catch {
    // This reducer needs its fields. Its fresh state is saved with its next change.
  }
  return marked;
}

/** `fresh`, with each mark that `old` has put on what `base` makes of the part in that place. */
function withMarks(fresh: unknown, old: unknown, base: (part: State) => State): unknown {
  if (fresh === old || !isPlain(fresh) || !isPlain(old)) return fresh;
  let marked = MARK in old ? { ...base(fresh), [MARK]: old[MARK] } : fresh;
  for (const [name, part] of Object.entries(fresh)) {
    const next = withMarks(part, old[name], base);
    if (!Object.is(next, part)) marked = { ...marked, [name]: next };
  }
  return marked;
}
