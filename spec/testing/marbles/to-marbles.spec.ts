import { compileFunction } from 'node:vm';
import {
  createEffect,
  createRuntime,
  defineModule,
  type Module,
  type TraceEntry,
} from 'epic-runtime';
import { expectRuntime, toMarbles } from 'epic-runtime/testing';
import type { Action } from 'redux';
import { interval, map, startWith, timer } from 'rxjs';
import { act, answer, collect, inVirtualTime } from '../../support/fixtures';
import { books, booksWith, search, typed } from '../search';

const dependencies = {
  api: { find: (query: string) => timer(30).pipe(map(() => [query])), unused: jest.fn() },
  clock: Date.now,
};

function run(source: string, modules: Module[]) {
  // The built-ins are this realm's, as they would be in a pasted test.
  const scope = { expectRuntime, modules, dependencies, Map, Set, Date, RegExp, Error, TypeError };
  (compileFunction(source, Object.keys(scope)) as (...values: unknown[]) => void)(
    ...Object.values(scope),
  );
}

function record(modules: Module[], diagram: string, values: Record<string, Action>) {
  return inVirtualTime(({ hot, flush }) => {
    const runtime = createRuntime({ modules, dependencies });
    const trace = collect(runtime.trace$);
    hot(diagram, values).subscribe(runtime.dispatch);
    timer(1000).subscribe(runtime.dispose);
    flush();
    return trace;
  });
}

it('writes a test that passes for a run with debounced and async work, and fails once the epic changes', () => {
  const source = toMarbles(record([books], '-ab', { a: typed('r'), b: typed('ri') }));
  expect(source.split('\n')).toEqual([
    '// Define `modules` and `dependencies`, and add `preloadedState` if the recording began in mid-run.',
    '// "found" came 30 ms after "search".',
    'expectRuntime({',
    '  modules,',
    '  dependencies,',
    '  actions: [',
    '    "-ab",',
    '    {',
    '      a: { type: "typed", payload: "r" },',
    '      b: { type: "typed", payload: "ri" },',
    '    },',
    '  ],',
    '  expectedActions: [',
    '    "-----a 29ms b",',
    '    {',
    '      a: { type: "search", payload: "ri" },',
    '      b: { type: "found", payload: ["ri"] },',
    '    },',
    '  ],',
    '  subscription: "^ 35ms !",',
    '});',
    '',
  ]);
  run(source, [books]);
  expect(() => run(source, [booksWith(4)])).toThrow('expected at frame 5, but came at frame 6');
});

it('allows for late timers in a run on the wall clock', async () => {
  const modules = [booksWith(200)];
  const runtime = createRuntime({ modules, dependencies });
  const trace = collect(runtime.trace$);
  const found = new Promise((resolve) =>
    runtime.select((state) => state.books.length).subscribe((n) => n && resolve(n)),
  );
  runtime.dispatch(typed('r'));
  runtime.dispatch(typed('ri'));
  await found;
  expect(trace.at(-1)?.action).toEqual(search.success(['ri']));

  // How late this machine's timers were is not under test, so each is set to 7 ms late.
  const times = [0, 1, 208, 245];
  const source = toMarbles(
    trace.map((entry, n) => ({ ...entry, time: trace[0]!.time + times[n]! })),
  );
  run(source, modules);
  expect(() => run(source, [booksWith(400)])).toThrow(/differ at frame 208/);
});

it('is exact for events right after a group, and for more than 52 distinct actions', () => {
  const chatty = defineModule({
    name: 'chatty',
    epics: { one: answer('a', 'b'), two: answer('a', 'c') },
  });
  run(toMarbles(record([chatty], 'aaaaa', { a: act('a') })), [chatty]);

  const many: TraceEntry[] = Array.from({ length: 60 }, (_, n) => ({
    id: n + 1,
    time: n,
    action: act(`t${n}`),
    changed: [],
  }));
  const seen: string[] = [];
  run(toMarbles(many), [
    defineModule({
      name: 'spy',
      reducer: (state: null = null, { type }: Action) => (seen.push(type), state),
    }),
  ]);
  expect(seen.slice(1)).toEqual(many.map(({ action }) => action.type));
});

it('keeps text as text, and other values as they were', () => {
  const text = "\"'`${globalThis.escaped = 1}\\\n\u2028*/ </script>'); globalThis.escaped = 1; //";
  const payload = {
    [text]: text,
    ['__proto__']: { polluted: true },
    values: [
      undefined,
      NaN,
      -0,
      1n,
      new Date(5),
      /a\//u,
      new Map([[1, new Set([2])]]),
      Object.assign(new TypeError(text), { code: 1 }),
    ],
  };
  const echo = defineModule({ name: 'echo', epic: answer(text, 'answer') });
  const trace = record([echo], 'ab', { a: createEffect(text)<object>()(payload), b: act('b') });
  const source = toMarbles(trace.map((entry) => (entry.epic ? { ...entry, time: 5 } : entry)));
  expect(source).not.toContain('</script>');

  let replayed: unknown;
  (
    compileFunction(source, ['expectRuntime', 'modules', 'dependencies']) as (
      ...values: unknown[]
    ) => void
  )((test: { actions: [string, { a: Action }] }) => (replayed = test.actions[1].a));
  expect(replayed).toEqual(trace[0]!.action);
  expect(Object.keys((replayed as { payload: object }).payload)).toEqual([
    text,
    '__proto__',
    'values',
  ]);
  expect('escaped' in globalThis).toBe(false);
});

it("refuses an empty trace, and an action that can't be written", () => {
  expect(() => toMarbles([])).toThrow(/trace is empty/);
  expect(() => toMarbles(record([], 'a', { a: { type: 'a', done: jest.fn() } as Action }))).toThrow(
    /"a" holds \[function/,
  );
});

it('replays an app that has a start-up action and never stops polling', () => {
  const epic = () =>
    interval(300).pipe(
      map(() => act('poll')),
      startWith(act('boot')),
    );
  const modules = [defineModule({ name: 'poller', epic })];
  run(toMarbles(record(modules, '', {})), modules);
});
