import {
  asyncEpic,
  combineEpics,
  composeRuntimes,
  createRuntime,
  defineModule,
  defineReducer,
  ofType,
  type ErrorReport,
} from 'epic-runtime';
import { applyMiddleware, legacy_createStore, type Action } from 'redux';
import { createEpicMiddleware, type StateObservable } from 'redux-observable';
import {
  BehaviorSubject,
  catchError,
  debounceTime,
  defer,
  delay,
  distinctUntilChanged,
  EMPTY,
  ignoreElements,
  map,
  merge,
  mergeMap,
  mergeWith,
  NEVER,
  Observable,
  of,
  shareReplay,
  startWith,
  filter,
  finalize,
  skip,
  take,
  takeUntil,
  tap,
  timer,
  withLatestFrom,
} from 'rxjs';
import { createAsyncAction } from 'typesafe-actions';
import { act, answer, collect, counter, fail, log, logReducer, start } from '../support/fixtures';
import { tableSizes } from '../support/internals';

type Actions = Observable<Action>;
const outlook = (reports: ErrorReport[]) =>
  reports.map(({ stopped, retryIn }) => (stopped ? 'stopped' : (retryIn ?? 'again')));
const fragile = (action$: Actions) =>
  action$.pipe(
    ofType('boom', 'ping'),
    map(({ type }) => (type === 'boom' ? fail('boom') : act('pong'))),
  );

beforeEach(() => {
  jest.useFakeTimers();
  jest.spyOn(Math, 'random').mockReturnValue(0);
});
afterEach(() => jest.useRealTimers());

describe('an epic on an outside source', () => {
  /** A connection that fails after 5 ms while the source is down. */
  function source() {
    const line = { down: true, tries: 0 };
    const connect$ = defer(
      () => (
        line.tries++,
        line.down ? timer(5).pipe(map(() => fail('down'))) : NEVER.pipe(startWith(act('message')))
      ),
    );
    return { line, connect$ };
  }

  it('is restarted twice at once, and then waits 1 s, doubling to 30 s', () => {
    const { connect$ } = source();
    const { reports } = start([defineModule({ name: 'feed', epic: () => connect$ })]);
    jest.advanceTimersByTime(90_000);
    expect(outlook(reports)).toEqual([
      'again',
      'again',
      1000,
      2000,
      4000,
      8000,
      16_000,
      30_000,
      30_000,
    ]);
  });

  it('waits up to a quarter less, by chance, and just as long as its report says', () => {
    jest.spyOn(Math, 'random').mockReturnValue(0.8);
    const { line, connect$ } = source();
    const { reports } = start([defineModule({ name: 'feed', epic: () => connect$ })]);
    jest.advanceTimersByTime(15 + 799);
    expect([outlook(reports)[2], line.tries]).toEqual([800, 3]);
    jest.advanceTimersByTime(1);
    expect(line.tries).toBe(4);
  });

  it.each([
    ['at once', answer('connecting', 'banner')],
    [
      'a moment later',
      (action$: Actions) => answer('connecting', 'banner')(action$).pipe(delay(1)),
    ],
  ])('comes back in few tries though its start-up action is answered %s', (_, banner) => {
    const { line, connect$ } = source();
    const socket = (action$: Actions, state$: Observable<unknown>) =>
      merge(
        action$.pipe(ignoreElements()),
        connect$.pipe(
          withLatestFrom(state$, (message) => message),
          startWith(act('connecting')),
        ),
      );
    const { runtime } = start([log, defineModule({ name: 'feed', epics: { socket, banner } })]);
    jest.advanceTimersByTime(1000);
    line.down = false;
    jest.advanceTimersByTime(60_000);
    expect([line.tries < 12, runtime.getState().log.includes('message')]).toEqual([true, true]);
  });

  it('still backs off in an app whose state changes all the time', () => {
    const { line, connect$ } = source();
    const socket = (_: unknown, state$: Observable<unknown>) =>
      connect$.pipe(withLatestFrom(state$, (message) => message));
    start([
      counter('ticks', 'tick'),
      defineModule({
        name: 'm',
        epics: { socket, clock: () => timer(0, 2).pipe(map(() => act('tick'))) },
      }),
    ]);
    jest.advanceTimersByTime(5000);
    expect(line.tries).toBeLessThan(12);
  });

  it('still backs off in a busy app if it looks at every action', () => {
    const { line, connect$ } = source();
    const socket = (action$: Actions) => merge(action$.pipe(ignoreElements()), connect$);
    const { runtime } = start([defineModule({ name: 'm', epic: socket })]);
    for (let n = 0; n < 2000; n++) {
      runtime.dispatch(act('tick'));
      jest.advanceTimersByTime(2);
    }
    expect(line.tries).toBeLessThan(12);
  });

  it('starts counting anew after it has run for 10 s', () => {
    const lifetimes = [1, 1, 1, 1, 10_000, 1, 1];
    const epic = () => timer(lifetimes.shift() ?? 1e9).pipe(map(() => fail('down')));
    const { reports } = start([defineModule({ name: 'feed', epic })]);
    jest.advanceTimersByTime(20_000);
    expect(outlook(reports)).toEqual(['again', 'again', 1000, 2000, 'again', 'again', 1000]);
  });

  it.each(['release', 'replace', 'dispose'])(
    'is no work in flight while it waits, and the wait ends on %s',
    async (end) => {
      const { line, connect$ } = source();
      const { runtime } = start([]);
      const handle = runtime.add(defineModule({ name: 'feed', epic: () => connect$ }));
      jest.advanceTimersByTime(20);
      await runtime.whenIdle();
      if (end === 'release') handle.release();
      if (end === 'replace') runtime.replace(defineModule({ name: 'feed' }));
      if (end === 'dispose') runtime.dispose();
      expect([jest.getTimerCount(), line.tries]).toEqual([0, 3]);
    },
  );
});

describe('an epic that reads the state', () => {
  type State = { user: { name: string } | null; other: number };
  const user = defineModule({
    name: 'user',
    reducer: defineReducer<State['user']>({ name: 'first' })
      .handleAction('out', () => null)
      .handleAction('in', () => ({ name: 'second' })),
  });
  const nameOf = (state: State) => state.user!.name;

  function setUp(
    names: (state$: StateObservable<State>) => Observable<string>,
    preloadedState = {},
  ) {
    const seen: string[] = [];
    const reports: ErrorReport[] = [];
    const epic = (action$: Actions, state$: StateObservable<State>) =>
      merge(
        answer('ping', 'pong')(action$),
        names(state$).pipe(
          distinctUntilChanged(),
          tap((name) => seen.push(name)),
          ignoreElements(),
        ),
      );
    const modules = [
      user,
      counter('other', 'other'),
      counter('pongs', 'pong'),
      defineModule({ name: 'title', epic }),
    ];
    const runtime = createRuntime({
      modules,
      preloadedState,
      onError: (report) => reports.push(report),
    });
    return {
      runtime,
      seen,
      reports,
      send: (...types: string[]) => types.forEach((type) => runtime.dispatch(act(type))),
    };
  }

  it('resumes with the next state after one that it fails on, and serves its actions meanwhile', () => {
    const { runtime, seen, reports, send } = setUp((state$) => state$.pipe(map(nameOf)));
    send('out');
    jest.advanceTimersByTime(60_000);
    expect(outlook(reports)).toEqual(['again', 'again']);
    runtime.action$.pipe(ofType('pong')).subscribe(() => seen.push('pong'));
    send('ping', 'in');
    expect(seen).toEqual(['first', 'pong', 'second']);
  });

  it('fails once on each further such state, and is never stopped', () => {
    const { seen, reports, send } = setUp((state$) => state$.pipe(map(nameOf)), { user: null });
    send('other', 'other', 'other', 'other', 'in');
    expect([seen, outlook(reports)]).toEqual([['second'], Array(6).fill('again')]);
  });

  it('waits for the next state if it fails on state$.value as it is subscribed', () => {
    const { seen, reports, send } = setUp((state$) => of(nameOf(state$.value)), { user: null });
    jest.advanceTimersByTime(60_000);
    send('other', 'other', 'in');
    expect([seen, outlook(reports)]).toEqual([['second'], Array(4).fill('again')]);
  });

  it('resumes with the next state, in the middle of a wait, if it fails on one later', () => {
    const { seen, reports, send } = setUp((state$) => state$.pipe(debounceTime(10), map(nameOf)));
    send('out');
    jest.advanceTimersByTime(70_000);
    expect(reports.length).toBeLessThan(12);
    send('in');
    jest.advanceTimersByTime(10);
    expect(seen).toEqual(['second']);
  });

  it('is woken only three times by what onError makes of its own failure', () => {
    const epic = (_: unknown, state$: StateObservable<State>) => of(act(nameOf(state$.value)));
    const { runtime, reports } = start([user, counter('other', 'shown')]);
    runtime.dispatch(act('out'));
    runtime.error$.subscribe(() => runtime.dispatch(act('shown')));
    runtime.add(defineModule({ name: 'title', epic }));
    expect(reports).toHaveLength(2 + 3);
  });
});

it('an epic that fails a while after each action from outside never waits', () => {
  const epic = (action$: Actions) =>
    action$.pipe(
      ofType('click'),
      delay(1),
      map(() => fail('late')),
      startWith(act('ready')),
    );
  const { runtime, reports } = start([defineModule({ name: 'm', epic })]);
  for (let n = 0; n < 20; n++) {
    runtime.dispatch(act('click'));
    jest.advanceTimersByTime(2);
  }
  expect(outlook(reports)).toEqual(Array(20).fill('again'));
});

describe('an epic that a user drives loses nothing, though it keeps failing a little later,', () => {
  const failLater = (source$: Observable<unknown>) =>
    source$.pipe(
      delay(5),
      map(() => fail('offline')),
    );

  it.each<[string, (action$: Actions, state$: Observable<unknown>) => Observable<Action>]>([
    ['on changes of state', (_, state$) => failLater(state$.pipe(skip(1)))],
    [
      'on actions that it filters itself',
      (action$) => failLater(action$.pipe(filter(({ type }) => type === 'edit'))),
    ],
    [
      "on another epic's late actions",
      (action$) => failLater(action$.pipe(ofType('save'))).pipe(startWith(act('ready'))),
    ],
  ])('%s', (_, epic) => {
    const autosave = (action$: Actions) => answer('edit', 'save')(action$).pipe(debounceTime(10));
    const { runtime, reports } = start([
      counter('n', 'edit'),
      defineModule({ name: 'm', epics: { epic, autosave } }),
    ]);
    for (let n = 0; n < 10; n++) {
      jest.advanceTimersByTime(300);
      runtime.dispatch(act('edit'));
    }
    jest.advanceTimersByTime(300);
    expect(outlook(reports)).toEqual(Array(10).fill('again'));
  });
});

it('an epic that a change of state wakes gets it as a change, and not as its first state', () => {
  const saved: number[] = [];
  const epic = (_: unknown, state$: Observable<{ n: number }>) =>
    state$.pipe(
      skip(1),
      tap(({ n }) => saved.push(n)),
      ignoreElements(),
      mergeWith(timer(1).pipe(map(() => fail('offline')))),
    );
  const { runtime, reports } = start([counter('n', 'edit'), defineModule({ name: 'm', epic })]);
  jest.advanceTimersByTime(10);
  runtime.dispatch(act('edit'));
  expect([outlook(reports).at(-1), saved]).toEqual([1000, [1]]);
});

it('a waiting epic is started for an action that it had asked for by type, so a request gets its ending', async () => {
  const load = createAsyncAction('load', 'loaded', 'failed')<undefined, number, unknown>();
  const epic = (action$: Actions, state$: StateObservable<unknown>) =>
    merge(asyncEpic(load, () => 1)(action$, state$, {}), timer(5).pipe(map(() => fail('down'))));
  const { runtime, reports } = start([defineModule({ name: 'm', epic })]);
  jest.advanceTimersByTime(20);
  runtime.dispatch(act('unrelated'));
  jest.advanceTimersByTime(20);
  expect(outlook(reports)).toEqual(['again', 'again', 1000]);
  await expect(runtime.request(load)).resolves.toBe(1);
});

it('a part that fails on the state costs the rest of its epic no action, and no state', () => {
  const epic = (action$: Actions, state$: Observable<{ n: number }>) =>
    merge(
      state$.pipe(
        tap(({ n }) => n && fail('bad state')),
        ignoreElements(),
      ),
      action$.pipe(
        ofType('a', 'ping'),
        withLatestFrom(state$),
        map(() => act('heard')),
      ),
    );
  const { runtime } = start([counter('n', 'a'), defineModule({ name: 'm', epic })]);
  const heard = collect(runtime.action$.pipe(ofType('heard')));
  runtime.dispatch(act('a'));
  expect(heard).toHaveLength(1);
});

it('a teardown can still read state$, and whoever asks after it is told that there is nothing more', () => {
  const seen: unknown[] = [];
  let read!: () => void;
  const epic = (_: unknown, state$: Observable<unknown>) => {
    read = () =>
      state$
        .pipe(take(1))
        .subscribe({ next: (state) => seen.push(state), complete: () => seen.push('done') });
    return NEVER.pipe(finalize(read));
  };
  start([counter('n', 'a')])
    .runtime.add(defineModule({ name: 'm', epic }))
    .release();
  read();
  expect(seen).toEqual([{ n: 0 }, 'done', 'done']);
});

describe("a run's streams deliver nothing to whoever is still subscribed", () => {
  const end = {
    'after a failure': ['boom'],
    'after a release': [],
  };

  it.each(Object.entries(end))('%s', (_, types) => {
    const heard: unknown[] = [];
    const epic = (action$: Actions, state$: Observable<unknown>) => {
      const run = heard.push('start');
      const shared = (source$: Observable<unknown>) =>
        source$.pipe(
          tap(() => run === 1 && heard.push('value')),
          shareReplay(1),
          ignoreElements(),
        );
      return merge(
        shared(action$),
        shared(action$.pipe(ofType('a'))),
        shared(state$),
        fragile(action$),
      );
    };
    const { runtime } = start([counter('n', 'a')]);
    const before = tableSizes(runtime);
    const handle = runtime.add(defineModule({ name: 'm', epic }));
    for (const type of types) runtime.dispatch(act(type));
    if (!types.length) handle.release();
    heard.length = 1;
    runtime.dispatch(act('a'));
    handle.release();
    expect([heard, tableSizes(runtime)]).toEqual([['start'], before]);
  });

  it('so a shared asyncEpic serves each request once', () => {
    const load = createAsyncAction('load', 'loaded', 'failed')<undefined, number, unknown>();
    const work = jest.fn(() => 1);
    const epic = (action$: Actions, state$: StateObservable<unknown>) =>
      merge(asyncEpic(load, work)(action$, state$, {}).pipe(shareReplay(1)), fragile(action$));
    const { runtime } = start([defineModule({ name: 'm', epic })]);
    runtime.dispatch(act('boom'));
    runtime.dispatch(load.request());
    expect([work.mock.calls.length, tableSizes(runtime).work]).toEqual([1, 0]);
  });

  it('but go on after the epic has merely completed', () => {
    let heard: Action[] = [];
    const { runtime } = start(
      [defineModule({ name: 'm', epic: (action$) => ((heard = collect(action$)), EMPTY) })],
      { checks: false },
    );
    runtime.dispatch(act('a'));
    expect(heard).toEqual([act('a')]);
  });
});

it('restart: false leaves a failed epic stopped, with a report, as a root that is fed epics needs', () => {
  const epic$ = new BehaviorSubject(fragile);
  const root = defineModule({
    name: 'root',
    restart: false,
    epic: (action$) => epic$.pipe(mergeMap((epic) => epic(action$))),
  });
  const { runtime, reports } = start([log, root]);
  for (const type of ['ping', 'boom', 'ping']) runtime.dispatch(act(type));
  expect([runtime.getState().log, outlook(reports)]).toEqual([
    ['ping', 'pong', 'boom', 'ping'],
    ['stopped'],
  ]);
});

describe('combineEpics', () => {
  const patient = (action$: Actions) =>
    action$.pipe(
      ofType('typed'),
      debounceTime(5),
      map(() => act('settled')),
    );
  const nested = combineEpics<Action, Action, unknown>(
    patient,
    combineEpics<Action, Action, unknown>(fragile, (action$) =>
      fragile(action$).pipe(ignoreElements()),
    ),
  );

  it.each([
    ['as it is', nested],
    [
      'inside an epic of your own',
      ((...given) => nested(...given).pipe(catchError(() => EMPTY))) as typeof nested,
    ],
  ])('has each part named and supervised alone, at any depth, %s', (_, epic) => {
    jest.spyOn(console, 'warn').mockImplementation();
    const { runtime, reports } = start([log, defineModule({ name: 'app', epic })]);
    const trace = collect(runtime.trace$);
    for (const type of ['typed', 'boom', 'ping']) runtime.dispatch(act(type));
    jest.advanceTimersByTime(5);
    expect(reports.map(({ module, epic }) => [module, epic])).toEqual([
      ['app', 'fragile'],
      ['app', 'app[1][1]'],
    ]);
    expect(trace.slice(3).map(({ action, epic }) => [action.type, epic])).toEqual([
      ['pong', 'fragile'],
      ['settled', 'patient'],
    ]);
  });

  it('never waits for an operator around it that fails on actions from outside', () => {
    const epic: typeof nested = (...given) => nested(...given).pipe(map(() => fail('outer')));
    const { runtime, reports } = start([defineModule({ name: 'app', epic })]);
    for (let n = 0; n < 5; n++) runtime.dispatch(act('ping'));
    expect(outlook(reports)).toEqual(Array(5).fill('again'));
  });

  it('stops its parts with its module, and passes restart: false on to them', () => {
    const { runtime, reports } = start([log]);
    const before = tableSizes(runtime);
    const handle = runtime.add(defineModule({ name: 'app', restart: false, epic: nested }));
    for (const type of ['boom', 'typed']) runtime.dispatch(act(type));
    handle.release();
    expect([outlook(reports), jest.getTimerCount(), tableSizes(runtime)]).toEqual([
      ['stopped', 'stopped'],
      0,
      before,
    ]);
  });

  it('merges its parts under plain redux-observable, and has their names', () => {
    const epics = createEpicMiddleware<Action, Action, unknown, unknown>();
    const store = legacy_createStore(logReducer, applyMiddleware(epics));
    epics.run(nested);
    store.dispatch(act('ping'));
    expect([store.getState(), nested.name]).toEqual([
      ['ping', 'pong'],
      'combineEpics(patient, combineEpics(fragile, <anonymous>))',
    ]);
  });

  it('refuses a failed import', () => {
    expect(() => combineEpics(fragile, undefined as never)).toThrow(
      /epics of combineEpics to be a function/,
    );
  });
});

describe('advice', () => {
  const epics = {
    load: (action$: Actions) => fragile(action$).pipe(catchError(() => of(act('failed')))),
    watch: (action$: Actions) =>
      answer('open', 'opened')(action$).pipe(takeUntil(action$.pipe(ofType('boom')))),
    greet: () => of(act('hello')),
    steady: answer('a', 'b'),
  };
  const adviceFrom = (run: () => void) => {
    const warn = jest.spyOn(console, 'warn').mockImplementation();
    run();
    return warn.mock.calls.map(
      ([, text]) =>
        /The epic "(.*?)" listened for actions and has completed/.exec(text as string)?.[1],
    );
  };

  it('names each epic that listened for actions and has completed, once, and makes no report', () => {
    const { runtime, reports } = start([]);
    const advice = adviceFrom(() => {
      for (let n = 0; n < 2; n++) {
        const handle = runtime.add(defineModule({ name: 'notes', epics }));
        runtime.dispatch(act('boom'));
        handle.release();
      }
      runtime.dispose();
    });
    expect([advice, reports]).toEqual([['notes.load', 'notes.watch'], []]);
  });

  it("is given for a composite's epics too", () => {
    const epic = (action$: Actions) => action$.pipe(takeUntil(action$), ignoreElements());
    const run = (checks: boolean) => composeRuntimes({}, { epic, checks }).dispatch(act('a'));
    expect(adviceFrom(() => [true, false].forEach(run))).toEqual(['composite']);
  });

  it.each([
    [false, 'test'],
    [{ advice: false }, 'test'],
    [true, 'production'],
  ] as const)('is off with checks: %j in %s', (checks, NODE_ENV) => {
    jest.replaceProperty(process, 'env', { ...process.env, NODE_ENV });
    expect(
      adviceFrom(() =>
        start([defineModule({ name: 'notes', epics })], { checks }).runtime.dispatch(act('boom')),
      ),
    ).toEqual([]);
  });
});
