import type { Action } from 'redux';
import { StateObservable } from 'redux-observable';
import { defer, merge, takeWhile, tap, type Observable } from 'rxjs';
import type { Module, StateOf } from '../../index.js';
import {
  expectModule,
  loadOrder,
  namedEpics,
  toObservable,
  type AnyEpic,
  type AnyObservable,
  type MergedTrait,
} from '../../inner.js';
import { expectKnownFields, mistake } from '../../base/mistake.js';
import type { Known } from '../../base/type-tools.js';
import { hostedActions } from './marble-host.js';
import type { AnyAction, Marble, MarbleTest } from './marble-types.js';
import { parseExpected, parseMarble, type MarbleEvent } from './parse-marble.js';
import {
  runMarbleTest,
  runMarbleTestAsync,
  type MarblePlan,
  type MarbleRun,
} from './run-marble-test.js';
import { TestFailure } from '../test-failure.js';
import type { VirtualTime } from '../time/virtual-time.js';
import { show } from './to-source.js';

interface EpicTest<Input, Output, State, Dependencies> extends MarbleTest<Dependencies> {
  /** What the epic receives. */
  readonly actions?: Marble<Input>;
  /** The states. Within a frame the state changes before the action comes. */
  readonly state?: Marble<State>;
  /** The state until `state` gives one. A module's is that of its reducers unless given. */
  readonly initialState?: State;
  /** What the epic emits. */
  readonly expected?: Marble<Output>;
}

/** Any action will do where an epic takes or gives actions of every type. */
type Open<Given> = Action extends Given ? AnyAction : Given;

/**
 * Runs an epic, or all those of a module, in virtual time, and throws unless it emits what is
 * expected. No reducer runs, and the output isn't fed back: `expectRuntime` does that.
 *
 * @example
 * expectEpic(epic, {
 *   actions: ['-a', { a: search.request('rivers') }],
 *   dependencies: ({ cold }) => ({ find: () => cold('--x|', { x: hits }) }),
 *   expected: ['----s', { s: search.success(hits) }],
 * });
 */
export function expectEpic<Input, Output, State, Dependencies>(
  epic: (
    action$: Observable<Input>,
    state$: StateObservable<State>,
    dependencies: Dependencies,
  ) => AnyObservable<Output>,
  test: NoInfer<EpicTest<Open<Input>, Open<Output>, State, Known<Dependencies>>>,
): void;
export function expectEpic<Tested extends Module>(
  module: Tested,
  test: NoInfer<
    EpicTest<AnyAction, AnyAction, StateOf<Tested>, MergedTrait<Tested, 'dependencies'>>
  >,
): void;

export function expectEpic(subject: AnyEpic | Module, test: object): void {
  runMarbleTest(expectEpic, (name) => plan(name, subject, test));
}

/**
 * As `expectEpic`, for code that waits for Promises. Its virtual time lets them settle, and also
 * owns `setTimeout` and `Date`. Await it: only one such test can run at a time.
 *
 * @example
 * await expectEpicAsync(epic, {
 *   actions: ['-a', { a: search.request('rivers') }],
 *   dependencies: ({ promise }) => ({ find: () => promise('--x', { x: hits }) }),
 *   expected: ['---s', { s: search.success(hits) }],
 * });
 */
export function expectEpicAsync<Input, Output, State, Dependencies>(
  epic: (
    action$: Observable<Input>,
    state$: StateObservable<State>,
    dependencies: Dependencies,
  ) => AnyObservable<Output>,
  test: NoInfer<EpicTest<Open<Input>, Open<Output>, State, Known<Dependencies>>>,
): Promise<void>;
export function expectEpicAsync<Tested extends Module>(
  module: Tested,
  test: NoInfer<
    EpicTest<AnyAction, AnyAction, StateOf<Tested>, MergedTrait<Tested, 'dependencies'>>
  >,
): Promise<void>;

export function expectEpicAsync(subject: AnyEpic | Module, test: object): Promise<void> {
  return runMarbleTestAsync(expectEpicAsync, (name) => plan(name, subject, test));
}

const FIELDS = ['actions', 'state', 'initialState', 'dependencies', 'expected', 'subscription'];

function plan(helper: string, subject: AnyEpic | Module, given: object): MarblePlan {
  expectKnownFields(given, helper, FIELDS);
  const test = given as EpicTest<unknown, unknown, unknown, unknown>;
  const epics = epicsOf(subject, helper);

  function setUp(time: VirtualTime, dependencies: unknown): MarbleRun {
    const expected = parseExpected(test.expected, 'expected');
    const actual: MarbleEvent[] = [];
    const states = parseMarble(test.state ?? '', 'state');
    let before = firstState(subject, test, states);
    let changedAt = 0;

    const noteChange = (): void => {
      if (changedAt !== time.frame) before = state$.value;
      changedAt = time.frame;
    };
    const later = states.filter(({ frame, kind }) => frame > 0 && kind === 'value');
    const state$: StateObservable<unknown> = new StateObservable(
      time.play(later).pipe(tap(noteChange)),
      before,
    );
    const action$ = hostedActions(
      time.play(parseMarble(test.actions ?? '', 'actions')),
      state$,
      () => (changedAt === time.frame ? before : state$.value),
      { promised: time.notePromised, report: time.noteMistake },
    );

    return {
      start: () =>
        merge(...epics.map((epic) => outputOf(epic, action$, state$, dependencies)))
          .pipe(takeWhile(() => time.step()))
          .subscribe(time.recorder(actual)),
      expectNoFailure() {
        // With `expected`, a failure is one of the events that are compared.
        if (!expected) expectNoFailure(actual);
      },
      comparisons: [{ subject: "The epic's actions", field: 'expected', expected, actual }],
    };
  }

  return { test, setUp };
}

function expectNoFailure(events: readonly MarbleEvent[]): void {
  const failure = events.find(({ kind }) => kind === 'error');
  if (!failure) return;
  throw new TestFailure(`The epic failed at frame ${failure.frame}: ${show(failure.value)}`, {
    cause: failure.value,
  });
}

function epicsOf(subject: AnyEpic | Module, helper: string): AnyEpic[] {
  if (typeof subject === 'function') return [subject];
  expectModule(subject, helper);
  const epics = namedEpics(subject.name, subject).map(([, epic]) => epic);
  if (!epics.length) throw new TestFailure(`The module "${subject.name}" has no epic to test.`);
  return epics;
}

function outputOf(epic: AnyEpic, ...parameters: [unknown, unknown, unknown]): Observable<unknown> {
  return defer(() => {
    // The overloads have checked the test's values against the epic's parameters.
    const returned = epic(...(parameters as [never, never, never]));
    const output$ = toObservable(returned);
    if (!output$) throw mistake('the epic to return an Observable', returned);
    return output$;
  });
}

function firstState(
  subject: AnyEpic | Module,
  test: { initialState?: unknown },
  states: readonly MarbleEvent[],
): unknown {
  const atStart = states.filter(({ frame, kind }) => frame <= 0 && kind === 'value').pop();
  if (atStart) return atStart.value;
  if ('initialState' in test) return test.initialState;
  if (typeof subject !== 'function') return initialStateOf(subject);
  if (!states.length) return undefined;
  throw new TestFailure(
    'The state marble has no value at frame 0. Start it with one, or give initialState.',
  );
}

function initialStateOf(module: Module): unknown {
  const init = { type: '@@INIT' } as never;
  return Object.fromEntries(
    loadOrder([module], 'expectEpic').flatMap(({ name, reducer }) =>
      reducer ? [[name, reducer(undefined as never, init)]] : [],
    ),
  );
}
