import type { QueryAction } from '../query-spec.js';
import type { Patch } from './row.js';

/**
 * What a query's epic knew as an action reached the reducers. Actions are plain, so this is kept
 * beside the action. It stays there, and so DevTools and persistence reduce it the same way again.
 */
export interface Verdict {
  /** Of an answer, a failure or a `put`: whether it is kept out of the entry. */
  readonly isDropped?: boolean;
  /** Of the same: whether the entry is still being read afterwards. */
  readonly isFetching?: boolean;
  /** The patches that a write's action begins or ends, or that go on top of an answer. */
  readonly patches: readonly Patch[];
  /** The reducer leaves here what patches threw, for the epic to report. */
  readonly thrown: [error: unknown, patch?: Patch | undefined][];
}

/** The verdicts of one query, by action. */
export class Verdicts {
  readonly #byAction = new WeakMap<QueryAction, Verdict>();
  /** The action that is on its way to the reducer. */
  #latest: QueryAction | undefined;

  give(action: QueryAction, verdict: Verdict): void {
    this.#byAction.set((this.#latest = action), verdict);
  }

  /** The reducers have had the latest action. */
  end(): void {
    this.#latest = undefined;
  }

  of(action: QueryAction): Verdict | undefined {
    const latest = this.#latest;
    // DevTools records a copy of each action, and hands the reducers that.
    if (
      latest?.type === action.type &&
      latest.payload === action.payload &&
      latest.meta === action.meta
    ) {
      this.#byAction.set(action, this.#byAction.get(latest) as Verdict);
    }
    return this.#byAction.get(action);
  }
}
