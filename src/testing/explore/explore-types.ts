import type { Module } from '../../index.js';
import type { AppDependencies, AppState } from '../app-types.js';
import type { AnyAction, GivenDependencies } from '../marbles/marble-types.js';
import type { RuntimeUnderTest } from '../start-runtime.js';

export interface ReplyOptions {
  /** An error that the explorer may choose in place of the value. */
  readonly mayFail?: unknown;
  /** What a failure calls this reply, beside its number. */
  readonly name?: string | undefined;
  /** If it aborts before the reply has come, the reply is abandoned and rejects, as `fetch` does. */
  readonly signal?: AbortSignal | undefined;
  /** Called if the app unsubscribes, or `signal` aborts, before the reply has come. */
  readonly onAbandon?: (() => void) | undefined;
}

/** What the `dependencies` function of `exploreRuntime` gets. */
export interface ExploreHelpers {
  /** A Promise of the value, whose delay the explorer chooses. It may also reject with `mayFail`. */
  readonly reply: {
    (value?: undefined, options?: ReplyOptions): Promise<undefined>;
    <Value>(value: Value, options?: ReplyOptions): Promise<Value>;
  };
}

/** The timing of one run, in milliseconds. */
export interface Timing {
  /** The pause before each action, or `'skip'` for one that is left out. */
  readonly gaps: readonly (number | 'skip')[];
  /** How long each reply takes, in the order of the calls. Those that aren't listed come at once. */
  readonly replies: readonly (number | { readonly failAfter: number })[];
}

/** It fails by returning `false` or by throwing, so it may be a condition or an assertion. */
type Check<State> = ((state: State) => boolean) | ((state: State) => void);

/** The options of `exploreRuntime`. Name the type to share them: `ExploreOptions<typeof search>`. */
export interface ExploreOptions<
  Modules extends Module = Module,
  Root extends object = object,
  OfRootEpic = unknown,
> extends RuntimeUnderTest<Modules, Root, OfRootEpic> {
  /** The dependencies that the modules use. A function is called anew for each run. */
  readonly dependencies?: GivenDependencies<
    NoInfer<AppDependencies<Modules, OfRootEpic>>,
    ExploreHelpers
  >;
  /** What is dispatched, in this order. The explorer chooses the gap before each. */
  readonly actions: readonly AnyAction[];
  /** Checked after every action, those of the epics included. */
  readonly always?: Check<NoInfer<AppState<Modules, Root>>> | undefined;
  /** Checked once nothing is left to happen, or at the `horizon`. */
  readonly atEnd?: Check<NoInfer<AppState<Modules, Root>>> | undefined;
  /** How many timings to try. The default is 300, or fewer for an app that never rests. */
  readonly runs?: number | undefined;
  /** Makes the choices the same each time. The default is a new seed for each call. */
  readonly seed?: number | undefined;
  /** How many milliseconds an app that never rests is given to settle. The default is 60,000. */
  readonly horizon?: number | undefined;
  /** One timing to run in place of a search, as a failure prints it. */
  readonly replay?: Timing | undefined;
}
