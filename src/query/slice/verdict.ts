import type { QueryAction } from '../query-spec.js';
import type { OnThrow } from './patches.js';
import type { Patch } from './row.js';

const NONE: readonly never[] = [];

/**
 * What a query's epic knew when an action reached the reducers. Actions stay plain, so the verdict
 * is kept beside the action. The verdict lasts as long as the action, so a replay in DevTools gives
 * the same result.
 */
export class Verdict {
  /** For an answer, a failure or a `put`: whether it goes into the entry. */
  lands = false;
  /** For any ending or a `put`: whether the entry is still being read afterwards. */
  isFetching = false;
  /** For any ending or a `put`: whether the entry stops loading more. */
  endsMore = false;
  /**
   * The `updatedBy` actions that came during the read. The read's answer may lack their changes.
   */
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
   * The verdict on an action. An action from `hydrate`, a closed page's rescue note or a test may
   * have none. A verdict is stored only when the reducer asks for it, which saves storing one for
   * two of a load's three actions (`watch` and `request`).
   */
  of(action: QueryAction): Verdict | undefined {
    const latest = this.#latest;
    // DevTools hands the reducers a copy of each action, so the action is matched by its fields.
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
