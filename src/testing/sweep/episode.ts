import type { Action } from 'redux';
import type { Ending } from './fakes/backend.js';
import type { SweepCall } from './sweep-types.js';

/** A call that an action caused. */
export interface CallRecord extends SweepCall {
  readonly kind: 'service' | 'http';
  /** The same for a call and its retries: the name, and the address if the client is a general one. */
  readonly key: string;
  /** The call as it is shown, with its arguments as they were then. */
  readonly text: string;
  readonly began: number;
  /** Unset while it is in flight. */
  end?: { readonly frame: number; readonly how: Ending | 'abandoned'; readonly state: number };
}

/** Something that was thrown. */
export interface Thrown {
  readonly error: unknown;
  readonly frame: number;
  /** Whether it ended an epic, which the runtime then starts again. */
  readonly inEpic?: boolean;
  /** Set if the runtime cut a loop, or refused an epic's output. */
  readonly kind?: 'loop' | 'no action' | undefined;
  /** Why the sweep's own fakes may have made an output that is no action. */
  readonly doubt?: string | undefined;
  /** Whether that output is a placeholder. */
  readonly isPlaceholder?: boolean;
  readonly epic?: string | undefined;
  /** The type of the action that was being handled. */
  readonly during?: string | undefined;
}

/** One thing that an action led to. */
export type Step = { readonly frame: number } & (
  | { readonly kind: 'dispatched'; readonly text: string }
  | { readonly kind: 'emitted'; readonly type: string; readonly epic: string | undefined }
  | { readonly kind: 'called' | 'ended'; readonly call: CallRecord }
);

/** All that followed from one dispatch. What the app did in the background is only in `states`. */
export interface Episode {
  readonly action: Action;
  readonly began: number;
  readonly steps: Step[];
  readonly calls: CallRecord[];
  /** What the app didn't catch. */
  readonly thrown: Thrown[];
  /** The errors of the engine that went through the app's streams, caught or not. */
  readonly slips: Thrown[];
  /** The state before the dispatch, and each one after it. A call's `end.state` is an index here. */
  readonly states: unknown[];
  /** Whether it set a timer of a millisecond or two, whose length may be a placeholder. */
  hasFastTimer: boolean;
  /** It is `'disturbed'` by a throw in the background, and `'waiting'` for a stream after a failure. */
  ending: 'at rest' | 'disturbed' | 'waiting' | 'still calling' | 'cut off';
}

/** Whether the app came to rest with no throw, so that its state and its silence mean something. */
export function isSettled({ ending, thrown }: Episode): boolean {
  return ending === 'at rest' && !thrown.length;
}

/** Whether the engine raised this error, at a wrong value or name. */
export function isSlip(error: unknown): boolean {
  const { name } = Object(error) as { name?: unknown };
  return typeof name === 'string' && /^(Type|Range|Syntax|Reference|DataClone)Error$/.test(name);
}

export function hasThrown({ thrown, slips }: Episode): boolean {
  return thrown.length + slips.length > 0;
}

export function failedCalls({ calls }: Episode): CallRecord[] {
  return calls.filter(({ end }) => end?.how === 'error' || end?.how === 'status');
}

/** The actions that came in the frame in which a call ended. */
export function answersTo(call: CallRecord, { steps }: Episode): { epic: string | undefined }[] {
  return steps.flatMap((step) =>
    step.kind === 'emitted' && step.frame === call.end?.frame ? step : [],
  );
}
