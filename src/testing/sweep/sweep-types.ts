import type { Action } from 'redux';
import type { Module } from '../../index.js';
import type { AnyAction } from '../marbles/marble-types.js';
import type { RuntimeUnderTest } from '../start-runtime.js';

/** A call of an `anyService`, such as `api.notes.put`, or an HTTP call, such as `POST /notes`. */
export interface SweepCall {
  readonly name: string;
  /** For an HTTP call, the URL and the body. */
  readonly args: readonly unknown[];
}

/** A fault that the sweep found. */
export interface SweepFinding {
  /** The rule, the action's type and the path, joined by spaces. `known` takes it. */
  readonly id: string;
  readonly rule: 'crash' | 'deaf' | 'stuck' | 'loop' | 'lost';
  /** The type of the action that was swept. */
  readonly action: string;
  /** What is wrong, and the usual mend. */
  readonly message: string;
  /** What happened, in order. */
  readonly steps: readonly string[];
  /** The call that failed, was repeated or was lost. Placeholders in it are given by name. */
  readonly call?: SweepCall;
  /** Where in the state a value is stuck, such as `users.isSaving`. */
  readonly path?: string;
  /** The epic, where the runtime knows it. */
  readonly epic?: string;
  /** What was thrown. */
  readonly error?: unknown;
}

/** What `sweepRuntime` resolves with. Its rejection has these fields too. */
export interface SweepResult {
  /** Every finding, known or new. */
  readonly findings: readonly SweepFinding[];
  /** What the sweep couldn't judge, by the action's type. A reason ends with the rules concerned. */
  readonly skipped: readonly { readonly action: string; readonly reason: string }[];
}

/** What the sweep uses of the app's own store, which may be of any version of Redux. */
export interface SweptStore {
  dispatch(action: never): unknown;
  getState(): unknown;
  subscribe(listener: () => void): unknown;
  replaceReducer(reducer: never): unknown;
}

/** The options of `sweepRuntime`. */
export interface SweepOptions<
  Modules extends Module = Module,
  Root extends object = object,
  OfRootEpic = unknown,
> extends Omit<RuntimeUnderTest<Modules, Root, OfRootEpic>, 'onError'> {
  /** `anyService()`, an object that has some, or a function that makes either anew for each run. */
  readonly dependencies?: object | undefined;
  /**
   * Makes the app's own Redux store, anew for each run. It takes the place of `reducer`, `epic`,
   * `dependencies` and the other options of `createRuntime`.
   */
  readonly store?: (() => SweptStore | PromiseLike<SweptStore>) | undefined;
  /** What to sweep: actions, creators or types. A creator or a type gets placeholder payloads. */
  readonly actions: readonly (AnyAction | ((...parameters: never[]) => Action) | string)[];
  /** What a call succeeds with. Where it gives `undefined`, that is a placeholder. */
  readonly answer?: ((call: SweepCall) => unknown) | undefined;
  /** What a call fails with, or for HTTP the body of the 500. The default is a plain `Error`. */
  readonly error?: ((call: SweepCall) => unknown) | undefined;
  /** Marks the calls that must not be lost when another follows. */
  readonly writes?: ((call: SweepCall) => boolean) | undefined;
  /** The ids of findings that don't fail the test. */
  readonly known?: readonly string[] | undefined;
}
