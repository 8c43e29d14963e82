import type { BackgroundLog } from './episode.js';
import type { Refusals } from './fakes/connection-guard.js';
import type { ErrorDetail } from './fakes/replies.js';
import type { PayloadKind, Subject } from './subjects.js';
import type { SweepOptions } from './sweep-types.js';

/** What all the runs of one action share. */
export interface ActionPlan {
  readonly options: SweepOptions;
  readonly subject: Subject;
  readonly refusals: Refusals;
  /** What the app does when it is left alone. The first action that needs it fills it in. */
  readonly idle: { log?: BackgroundLog | undefined };
  /** The keys of the app's polls whose timers the action puts back. */
  readonly polls?: ReadonlySet<string>;
}

/** What one run is made of. */
export interface RunPlan extends ActionPlan {
  readonly payloads: PayloadKind;
  readonly errors: ErrorDetail;
  /** The labels of the fields that answers lack. */
  readonly blank?: ReadonlySet<string>;
  /** The type of the actions that are given every field. */
  readonly filledType?: string | undefined;
  /** The states of an earlier episode. Once the app has started, it is put in the first. */
  readonly from?: readonly unknown[];
}

/** Thrown by a run whose outcome would mean nothing. The action is skipped with this message. */
export class CannotJudge extends Error {}
