import type { Action } from 'redux';
import type { ErrorReport, Module, Runtime } from '../../index.js';
import { expectKnownFields } from '../../base/mistake.js';
import type { AppDependencies, AppState } from '../app-types.js';
import { MOST_DRAWN } from './compare-marbles.js';
import { unexpected } from '../failed-report.js';
import type { AnyAction, Marble, MarbleTest } from './marble-types.js';
import { parseExpected, parseMarble, type MarbleEvent } from './parse-marble.js';
import {
  runMarbleTest,
  runMarbleTestAsync,
  type MarblePlan,
  type MarbleRun,
} from './run-marble-test.js';
import {
  checkRuntimeUnderTest,
  RUNTIME_FIELDS,
  startRuntime,
  type RuntimeUnderTest,
} from '../start-runtime.js';
import type { VirtualTime } from '../time/virtual-time.js';

interface RuntimeTest<
  Modules extends Module = never,
  Root extends object = object,
  OfRootEpic = unknown,
>
  extends
    RuntimeUnderTest<Modules, Root, OfRootEpic>,
    MarbleTest<NoInfer<AppDependencies<Modules, OfRootEpic>>> {
  /** What is dispatched. */
  readonly actions?: Marble<AnyAction>;
  /** What the epics emit, without what the test dispatched. */
  readonly expectedActions?: Marble<AnyAction>;
  /** The first state, then each change. */
  readonly expectedState?: Marble<NoInfer<AppState<Modules, Root>>>;
  /** How many frames early or late each expected value may come. The default is 0. */
  readonly tolerance?: number;
  /** Leaves out of `expectedActions` what the epics emit as they start. */
  readonly skipStartUp?: boolean;
}

/**
 * Runs real reducers and epics together in virtual time, and throws unless the epics' output and
 * the states are as expected.
 *
 * @example
 * expectRuntime({
 *   modules: [counter],
 *   actions: ['-a', { a: addLater() }],
 *   expectedState: ['s 1000ms t', { s: { counter: 0 }, t: { counter: 1 } }],
 * });
 */
export function expectRuntime<
  Modules extends Module = never,
  Root extends object = object,
  OfRootEpic = unknown,
>(test: RuntimeTest<Modules, Root, OfRootEpic>): void;

export function expectRuntime(test: object): void {
  runMarbleTest(expectRuntime, (name) => plan(name, test));
}

/**
 * As `expectRuntime`, for code that waits for Promises. Its virtual time lets them settle, and also
 * owns `setTimeout` and `Date`. Await it: only one such test can run at a time.
 *
 * @example
 * await expectRuntimeAsync({
 *   modules: [books],
 *   dependencies: ({ promise }) => ({ find: () => promise('50ms x', { x: hits }) }),
 *   actions: ['a', { a: search.request('rivers') }],
 *   expectedActions: ['50ms s', { s: search.success(hits) }],
 * });
 */
export function expectRuntimeAsync<
  Modules extends Module = never,
  Root extends object = object,
  OfRootEpic = unknown,
>(test: RuntimeTest<Modules, Root, OfRootEpic>): Promise<void>;

export function expectRuntimeAsync(test: object): Promise<void> {
  return runMarbleTestAsync(expectRuntimeAsync, (name) => plan(name, test));
}

const FIELDS = [
  ...RUNTIME_FIELDS,
  'actions',
  'expectedActions',
  'expectedState',
  'subscription',
  'tolerance',
  'skipStartUp',
];

function plan(helper: string, given: object): MarblePlan {
  expectKnownFields(given, helper, FIELDS);
  const test = given as RuntimeTest<Module>;
  checkRuntimeUnderTest(test);

  function setUp(time: VirtualTime, dependencies: unknown): MarbleRun {
    const expectedActions = parseExpected(test.expectedActions, 'expectedActions');
    const expectedState = parseExpected(test.expectedState, 'expectedState');
    const actions: MarbleEvent[] = [];
    const states: MarbleEvent[] = [];
    const reports: ErrorReport[] = [];
    let runtime: Runtime | undefined;

    // A throw from a reducer ends the run, and reaches the test as it is.
    for (const { frame, kind, value } of parseMarble(test.actions ?? '', 'actions')) {
      if (kind !== 'value' || frame < 0) continue;
      time.schedule(() => {
        if (!time.running.closed) runtime?.dispatch(value as Action);
      }, frame);
    }

    function start(): void {
      const noteAction = time.recorder(actions).next;
      // No more states than could be shown: all those of an endless run might fill the memory.
      const mostStates = expectedState ? expectedState.length + MOST_DRAWN : 0;
      runtime = startRuntime(test, { dependencies }, time, {
        onEntry({ epic, action }) {
          if (epic !== undefined) noteAction(action);
        },
        onState: time.recorder(states, mostStates).next,
        onUnexpected: (report) => reports.push(report),
      });
      if (test.skipStartUp) actions.length = 0;
    }

    return {
      start,
      expectNoFailure() {
        if (reports[0]) throw unexpected(reports[0]);
      },
      comparisons: [
        {
          subject: "The epics' actions",
          field: 'expectedActions',
          expected: expectedActions,
          actual: actions,
        },
        { subject: 'The states', field: 'expectedState', expected: expectedState, actual: states },
      ],
      tolerance: test.tolerance,
    };
  }

  return { test, setUp };
}
