import type { QueryAction } from '../query-spec.js';
import type { OnThrow } from './patches.js';
import type { Patch } from './row.js';

const NONE: readonly never[] = [];

/**
 * What a query's epic knew as an action reached the reducers. Actions are plain, so this is kept
 * beside the action. It stays there, and so DevTools reduces it the same way again.
 */
export class Verdict {
  /** Of an answer, a failure or a `put`: whether it goes into the entry. */
  lands = false;
  /** Of those, and of an abort: whether the entry is still being read afterwards. */
  isFetching = false;
  /** Of the same: whether `more` has had its answer. */
  endsMore = false;
  /** The actions in `updatedBy` that came during the read, which its answer may lack. */
  updates: readonly QueryAction[] = NONE;
  /** The patches that the action begins or ends, or that go on top of its answer. */
  patches: readonly Patch[] = NONE;
  /** What the app's patches have thrown, for the epic to report. */
  thrown: readonly (readonly [error: unknown, patch?: Patch | undefined])[] = NONE;

  readonly onThrow: OnThrow = (...failure) => void (this.thrown = [...this.thrown, failure]);
}

/** The verdicts of one query, by action. */
export class Verdicts {
  readonly #byAction = new WeakMap<QueryAction, Verdict>();
  /** The action that is on its way to the reducer. */
  #latest: QueryAction | undefined;
  #verdict: Verdict | undefined;

  give(action: QueryAction, verdict: Verdict): void {
    this.#latest = action;
    this.#verdict = verdict;
  }

  /** The reducers have had the latest action. */
  end(): void {
    this.#latest = this.#verdict = undefined;
  }

  /**
   * `hydrate`, a closed page's rescue note and a test may bring an action that has no verdict. One is
   * kept only once the reducer has asked for it, which it doesn't for two of a load's three actions.
   */
  of(action: QueryAction): Verdict | undefined {
    const latest = this.#latest;
    // DevTools records a copy of each action, and hands the reducers that.
    if (
      latest?.type === action.type &&
      Object.is(latest.payload, action.payload) &&
      latest.meta === action.meta
    ) {
      this.#byAction.set(action, this.#verdict as Verdict);
    }
    return this.#byAction.get(action);
  }
}
