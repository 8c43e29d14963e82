import type { Action, StoreEnhancer } from 'redux';
import { ignoreElements, tap } from 'rxjs';
import {
  createRuntime,
  defineModule,
  type ErrorReport,
  type Module,
  type ModuleHandle,
  type StateOf,
} from '../index.js';
import {
  declaredType,
  isAction,
  isPromiseLike,
  printReport,
  typeOf,
  type ActionMatcher,
  type MatchedAction,
  type MergedTrait,
  type MiddlewareList,
  type RuntimeFor,
  type RuntimeOptions,
} from '../inner.js';
import { expectArray, expectPositive, mistake } from '../base/mistake.js';
import type { AppDependencies, AppParts, AppState, GivenRoot } from './app-types.js';
import { unexpected } from './failed-report.js';
import type { SomeOf } from './marbles/marble-types.js';
import { blameCaller, stackOfCaller, TestFailure } from './test-failure.js';
import { afterRealTime } from './time/real-timers.js';
import { show } from './marbles/to-source.js';

interface WaitOptions {
  /** Milliseconds of real time, also under fake timers. The default is 1,000. */
  readonly timeout?: number;
}

/** The `waitFor` of a test runtime. It takes a predicate, a creator or a type. */
export interface WaitFor {
  (predicate: (action: Action) => boolean, options?: WaitOptions): Promise<Action>;
  <Matcher extends ActionMatcher>(
    creator: Matcher,
    options?: WaitOptions,
  ): Promise<MatchedAction<Matcher>>;
}

/** What a test runtime has beyond a runtime. */
export interface ActionLog {
  /** The actions and effects since the start, or since `clearActions`. */
  readonly getActions: () => Action[];
  readonly clearActions: () => void;
  /** As a runtime's, but the test answers for the module's dependencies. */
  readonly add: (module: Module) => ModuleHandle;
  /** Resolves with the first matching action in the log, now or when it comes. */
  readonly waitFor: WaitFor;
}

/** A real runtime with a log of its actions, for an app that has a root reducer or a root epic. */
export function createTestRuntime<
  Modules extends Module = never,
  Root extends object = object,
  OfRootEpic = unknown,
  Middlewares extends MiddlewareList<AppState<Modules, Root>> = MiddlewareList<
    AppState<Modules, Root>
  >,
  Enhancers extends readonly StoreEnhancer[] | [] = readonly StoreEnhancer[],
>(
  options: AppParts<Modules, Root, OfRootEpic> &
    ({ readonly reducer: object } | { readonly epic: object }) &
    Omit<RuntimeOptions<Module, Middlewares, Enhancers>, keyof AppParts<never, never, never>> & {
      readonly dependencies?: NoInfer<SomeOf<AppDependencies<Modules, OfRootEpic>>>;
    },
): ActionLog & RuntimeFor<Modules, unknown, Middlewares, Enhancers, GivenRoot<Root>>;

/**
 * A real runtime with a log of its actions, for work that is based on Promises. Unless `onError` is
 * given, a contained failure makes `getActions` throw and `waitFor` reject.
 *
 * @example
 * const runtime = createTestRuntime({ modules: [books], dependencies: { api } });
 * runtime.dispatch(search.request('rivers'));
 * const { payload } = await runtime.waitFor(search.success);
 */
export function createTestRuntime<
  Modules extends Module = never,
  Middlewares extends MiddlewareList<StateOf<Modules>> = MiddlewareList<StateOf<Modules>>,
  Enhancers extends readonly StoreEnhancer[] | [] = readonly StoreEnhancer[],
>(
  options: RuntimeOptions<Modules, Middlewares, Enhancers> & {
    readonly reducer?: never;
    readonly epic?: never;
    readonly dependencies?: NoInfer<SomeOf<MergedTrait<Modules, 'dependencies'>>>;
  },
): ActionLog & RuntimeFor<Modules, unknown, Middlewares, Enhancers>;

export function createTestRuntime(given: object): object {
  const options = given as Partial<RuntimeOptions> & { dependencies?: unknown };
  const hasRoot = 'reducer' in options || 'epic' in options;
  const { modules = hasRoot ? [] : undefined } = options;
  expectArray(modules, 'modules');
  let actions: Action[] = [];
  let failed: ErrorReport | undefined;
  const waiters = new Set<(actions: readonly Action[]) => void>();

  function note(action: Action): void {
    actions.push(action);
    for (const check of waiters) check([action]);
  }

  function onError(report: ErrorReport): void {
    failed ??= report;
    // Printed too, for the test that never asks for its actions.
    if (!waiters.size) printReport(report);
    for (const check of waiters) check([]);
  }

  function getActions(): Action[] {
    return blameCaller(getActions, () => {
      if (failed) throw unexpected(failed);
      return [...actions];
    });
  }

  function waitFor(matcher: unknown, { timeout = 1000 }: WaitOptions = {}): Promise<Action> {
    expectPositive(timeout, 'timeout');
    const isPredicate = typeof matcher === 'function' && declaredType(matcher) === undefined;
    const type = isPredicate ? undefined : typeOf(matcher, 'waitFor');
    const matches = isPredicate
      ? (action: Action) => answerOf(matcher as (action: Action) => unknown, action)
      : (action: Action) => action.type === type;
    // Made now, while the caller is still on the stack.
    const callSite = stackOfCaller(waitFor);

    return new Promise<Action>((resolve, reject) => {
      function check(candidates: readonly Action[]): void {
        try {
          if (failed) throw unexpected(failed);
          const found = candidates.find(matches);
          if (found) end(() => resolve(found));
        } catch (error) {
          end(() => reject(callSite(error)));
        }
      }
      function end(settle: () => void): void {
        cancelTimeout();
        waiters.delete(check);
        settle();
      }
      const expire = (): void => reject(callSite(timedOut(type, timeout, actions)));
      const cancelTimeout = afterRealTime(timeout, () => end(expire));
      waiters.add(check);
      check(actions);
    });
  }

  // An epic, so that it is listening before any start-up action.
  const recorder = defineModule({
    name: '@@test/recorder',
    keepOnReset: true,
    epic: (action$) => action$.pipe(tap(note), ignoreElements()),
  });
  const runtime = createRuntime({
    devTools: false,
    dependencies: {},
    onError,
    ...options,
    modules: [recorder, ...(modules ?? [])],
  });
  return { ...runtime, getActions, waitFor, clearActions: () => void (actions = []) };
}

/** A hand-written creator or an async function would say yes to any action. */
function answerOf(predicate: (action: Action) => unknown, action: Action): unknown {
  const answer = predicate(action);
  if (!isAction(answer) && !isPromiseLike(answer)) return answer;
  throw mistake(
    "waitFor's predicate to return true or false",
    answer,
    'For a creator that declares no type, pass its type string.',
  );
}

function timedOut(
  type: string | undefined,
  timeout: number,
  actions: readonly Action[],
): TestFailure {
  const wanted = type === undefined ? 'No matching action' : `No "${type}"`;
  const came = actions.length
    ? `These did:\n${actions.map((action) => `  ${show(action)}`).join('\n')}`
    : 'Nor did any other.';
  return new TestFailure(`${wanted} came within ${timeout} ms. ${came}`);
}
