import { ignoreElements, merge, tap } from 'rxjs';
import {
  createRuntime,
  defineModule,
  type ErrorReport,
  type Module,
  type Runtime,
  type TraceEntry,
} from '../index.js';
import {
  loadOrder,
  onPromisedWork,
  ROOT,
  sliceAccess,
  type MiddlewareList,
  type RuntimeOptions,
} from '../inner.js';
import { expectArray, expectFunction } from '../base/mistake.js';
import { isPlain } from '../base/value-kind.js';
import type { AppParts, AppState } from './app-types.js';
import type { VirtualTime } from './time/virtual-time.js';

/** The options of `createRuntime` that a test in virtual time takes too. */
export interface RuntimeUnderTest<
  Modules extends Module = Module,
  Root extends object = object,
  OfRootEpic = unknown,
>
  extends
    AppParts<Modules, Root, OfRootEpic>,
    Pick<
      RuntimeOptions<Module, MiddlewareList<NoInfer<AppState<Modules, Root>>>>,
      'middleware' | 'resetOn'
    > {
  /** Takes the runtime's reports. Without it, any report fails the test. */
  readonly onError?: (report: ErrorReport) => void;
}

export const RUNTIME_FIELDS = [
  'modules',
  'reducer',
  'epic',
  'dependencies',
  'preloadedState',
  'middleware',
  'resetOn',
  'onError',
];

/** What a test is told, from before the first start-up action. */
interface Watchers {
  /** Called before any module is loaded. */
  readonly onCreated?: (runtime: Runtime) => void;
  readonly onEntry: (entry: TraceEntry) => void;
  /** The first state, then each change. */
  readonly onState: (state: unknown) => void;
  /** The state that each action left, changed or not. */
  readonly afterAction?: (state: unknown) => void;
  /** Each report, unless the test has an `onError`. */
  readonly onUnexpected: (report: ErrorReport) => void;
}

/** Throws at options that no runtime could be made from. */
export function checkRuntimeUnderTest(options: RuntimeUnderTest): void {
  const { modules, onError } = options;
  const hasRoot = 'reducer' in options || 'epic' in options;
  if (modules !== undefined || !hasRoot) expectArray(modules, 'modules');
  if ('epic' in options) expectFunction(options.epic, 'the root epic');
  if (onError !== undefined) expectFunction(onError, 'onError');
}

/** Starts a real runtime in virtual time. It is disposed when `time.running` ends. */
export function startRuntime(
  options: RuntimeUnderTest,
  given: { readonly dependencies: unknown } & Pick<RuntimeOptions, 'checks' | 'limits'>,
  time: VirtualTime,
  { onCreated, onEntry, onState, afterAction, onUnexpected }: Watchers,
): Runtime {
  const { modules = [], epic, middleware, resetOn = [] } = options;
  const { atFirst, withModules } = splitPreloaded(options);
  // With no epics at first, so that the trace is watched before any start-up action.
  const runtime = createRuntime({
    modules: [],
    ...('reducer' in options && { reducer: options.reducer }),
    ...given,
    preloadedState: atFirst,
    middleware,
    resetOn,
    devTools: false,
    onError(report: ErrorReport) {
      if (report.retryIn !== undefined) time.noteRetry(report.retryIn);
      (options.onError ?? onUnexpected)(report);
    },
    // The helpers' signatures have matched the options to each other.
  } as RuntimeOptions<never>);
  time.running.add(runtime.dispose);
  onCreated?.(runtime);
  onPromisedWork(runtime, time.notePromised);
  runtime.trace$.subscribe((entry) => {
    onEntry(entry);
    time.stepIfBetweenFrames();
  });
  if (withModules) sliceAccess(runtime)?.put(withModules);

  const recorder = defineModule({
    name: '@@test/recorder',
    keepOnReset: true,
    epic: (action$, state$) =>
      merge(state$.pipe(tap(onState)), action$.pipe(tap(() => afterAction?.(state$.value)))).pipe(
        ignoreElements(),
      ),
  });
  const root: Module[] = epic ? [{ name: ROOT, epics: { root: epic } }] : [];
  runtime.add(defineModule({ name: '@@test', requires: [recorder, ...modules, ...root] }));
  return runtime;
}

/** A root reducer mustn't see the modules' slices, though here the modules come after it. */
function splitPreloaded({ reducer, modules = [], preloadedState }: RuntimeUnderTest): {
  atFirst: unknown;
  withModules?: Record<string, unknown>;
} {
  const names = loadOrder(modules, 'modules').flatMap((each) => (each.reducer ? each.name : []));
  const entries = isPlain(preloadedState) ? Object.entries(preloadedState) : [];
  const theirs = entries.filter(([name]) => names.includes(name));
  if (typeof reducer !== 'function' || !theirs.length) return { atFirst: preloadedState };

  const own = entries.filter(([name]) => !names.includes(name));
  return {
    atFirst: own.length ? Object.fromEntries(own) : undefined,
    withModules: Object.fromEntries(theirs),
  };
}
