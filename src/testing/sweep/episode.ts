import type { Action } from 'redux';
import type { CallResult } from './fakes/backend.js';
import type { SweepCall } from './sweep-types.js';

/** What happens after one dispatch. A call is known by its place among the episode's calls. */
export interface EpisodePlan {
  /** This call fails, and so do its retries. */
  readonly fail?: { readonly index: number; readonly result: Exclude<CallResult, 'success'> };
  /** This call takes longer. */
  readonly hold?: { readonly index: number; readonly delay: number };
  /** The subject's second action is dispatched after so many milliseconds. */
  readonly secondAfter?: number;
}

/** A call that an action caused. */
export interface CallRecord extends SweepCall {
  readonly kind: 'service' | 'http';
  /** The same for a call and its retries: the name, and the address if the client is a general one. */
  readonly key: string;
  /** The call as it is shown, with its arguments as they were then. */
  readonly text: string;
  readonly began: number;
  /** Unset while it is in flight. */
  end?: { readonly frame: number; readonly how: CallResult | 'abandoned'; readonly state: number };
}

/** Something that was thrown. */
export interface Thrown {
  readonly error: unknown;
  readonly frame: number;
  /** Whether it ended an epic, or may have. */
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

/** One thing that an action led to. The app's own store gives a `type` only to `nameActions`. */
export type Happening = { readonly frame: number } & (
  | { readonly kind: 'dispatched'; readonly text: string }
  | { readonly kind: 'emitted'; type: string | undefined; readonly epic: string | undefined }
  | { readonly kind: 'called' | 'ended'; readonly call: CallRecord }
);

/** The calls that the app made by itself in one run. */
export interface BackgroundLog {
  /** By key, the frames in which they began. */
  readonly frames: ReadonlyMap<string, readonly number[]>;
  /** The last frame that counts. The run may have gone on. */
  readonly until: number;
}

/** All that followed from one dispatch. Background work shows only in `states` and `background`. */
export interface Episode {
  readonly action: Action;
  readonly plan: EpisodePlan;
  readonly began: number;
  readonly steps: Happening[];
  readonly calls: CallRecord[];
  /** What the app didn't catch. */
  readonly thrown: Thrown[];
  /** The errors of the engine that went through the app's streams, caught or not. */
  readonly slips: Thrown[];
  /** The state before the dispatch, and each one after it. A call's `end.state` is an index here. */
  readonly states: unknown[];
  /** Whether it set a timer of a millisecond or two, whose length may be a placeholder. */
  hasFastTimer: boolean;
  /** What the app did that the sweep can't follow, each in a sentence. */
  readonly blindSpots: Set<string>;
  /** The keys of the calls that were still being made when the sweep stopped watching. */
  ongoing: ReadonlySet<string>;
  background: BackgroundLog;
  /** Whether its actions or calls came so fast that the sweep had to stop within a minute. */
  isEndless: boolean;
  /** The stream of a service that the app turned to after a failure, such as `online$`. */
  awaitedStream?: string;
  /** A throw in the background that may have ended the episode's work too. */
  disturbance?: Thrown;
}

export function newEpisode(
  action: Action,
  plan: EpisodePlan,
  began: number,
  state: unknown,
): Episode {
  const lists = { steps: [], calls: [], thrown: [], slips: [], states: [state] };
  const sets = { blindSpots: new Set<string>(), ongoing: new Set<string>() };
  const flags = { hasFastTimer: false, isEndless: false };
  const background = { frames: new Map(), until: began };
  return { action, plan, began, background, ...lists, ...sets, ...flags };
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
