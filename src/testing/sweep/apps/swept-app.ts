import type { Action } from 'redux';
import type { VirtualTime } from '../../time/virtual-time.js';
import type { Thrown } from '../episode.js';
import type { Placeholders } from '../fakes/placeholders.js';
import type { Replies } from '../fakes/replies.js';

/** An action that means nothing to any app. */
export const NEUTRAL = '@@sweep/neutral';

/** What a run drives: a runtime that the sweep has made, or the app's own store. */
export interface SweptApp {
  /** Whether an epic that has thrown is started again. */
  readonly restartsEpics: boolean;
  dispatch(action: Action): void;
  getState(): unknown;
  /** Sets the first of these states. The rest are those that the next actions are known to give. */
  put(states: readonly unknown[]): void;
  /** What the app can tell of an error that it didn't report, but threw. */
  explain(error: unknown): Partial<Thrown>;
}

/** An action that the reducers have had. */
export interface SeenAction {
  /** The app's own store tells it only after `put`. */
  readonly type: string | undefined;
  readonly epic?: string | undefined;
  /** Whether it came from the app, and not from the sweep. */
  readonly isEmitted: boolean;
  /** Whether the app's own guard against loops has counted it. */
  readonly isGuarded: boolean;
}

/** What an app needs of its run. */
export interface AppHost {
  readonly time: VirtualTime;
  readonly placeholders: Placeholders;
  readonly replies: Replies;
  /** Whether the run has just been ended for its many actions in one instant. */
  readonly isLooping: boolean;
  onAction(action: SeenAction): void;
  onState(state: unknown): void;
  onThrown(facts: Omit<Thrown, 'frame'>): void;
}
