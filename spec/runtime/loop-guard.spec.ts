import { defineModule, ofType } from 'epic-runtime';
import type { Action } from 'redux';
import { map, mergeMap, of, range, tap, type Observable } from 'rxjs';
import { act, answer, collectTypes, counter, messageOf, start } from '../support/fixtures';
import { runNode } from '../support/run-node';

const on = (type: string, outputs: () => Observable<Action>) => (action$: Observable<Action>) =>
  action$.pipe(ofType(type), mergeMap(outputs));

it('cuts an epic that passes its input through after 10,000 actions, and names it', () => {
  const logger = defineModule({
    name: 'ui',
    epics: { logger: (action$) => action$.pipe(ofType('a'), tap()) },
  });
  const { runtime, reports } = start([logger, counter('count', 'a'), counter('other', 'b')]);
  runtime.dispatch(act('a'));
  runtime.dispatch(act('b'));
  expect(runtime.getState()).toEqual({ count: 10_000, other: 1 });
  expect(reports).toMatchObject([
    { phase: 'loop', module: 'ui', epic: 'logger', action: act('a') },
  ]);
  expect(messageOf(reports[0])).toMatch(
    /limits\.depth \(10000\): "a" from epic "ui\.logger"\..*ignoreElements/,
  );
});

it('names every epic and type in the cycle, and nothing that only led to it or watches it', () => {
  const epics = {
    lead: answer('go', 'a'),
    watch: answer('a', 'seen'),
    ping: answer('a', 'b'),
    pong: answer('b', 'a'),
  };
  const { runtime, reports } = start(
    [defineModule({ name: 'm', epics }), counter('a', 'a'), counter('seen', 'seen')],
    { limits: { depth: 20 } },
  );
  runtime.dispatch(act('go'));
  expect(reports).toHaveLength(1);
  expect(messageOf(reports[0])).toContain(': "a" from epic "m.pong" → "b" from epic "m.ping".');
  expect(runtime.getState()).toEqual({ a: 10, seen: 10 });
});

it('cuts a loop that doubles at limits.queued, and keeps the other waiting actions', () => {
  const epics = { double: on('a', () => of(act('a'), act('a'))), watch: answer('a', 'seen') };
  const { runtime, reports } = start(
    [defineModule({ name: 'm', epics }), counter('a', 'a'), counter('seen', 'seen')],
    { limits: { queued: 1000 } },
  );
  runtime.dispatch(act('a'));
  expect(reports.map(messageOf)).toEqual([
    expect.stringMatching(/limits\.queued \(1000\): "a" from epic "m\.double"\./),
  ]);
  expect(runtime.getState().seen).toBe(runtime.getState().a);
});

it('cuts a loop that doubles at the default of 1,000,000 waiting', () => {
  const { runtime, reports } = start([
    defineModule({ name: 'm', epic: on('a', () => range(1000).pipe(map(() => act('a')))) }),
  ]);
  runtime.dispatch(act('a'));
  expect(reports.map(messageOf)).toEqual([expect.stringContaining('limits.queued (1000000)')]);
});

it('cuts a loop that doubles, and many thin ones, before a heap of 256 MB is full', async () => {
  const program = 'spec/supervision/programs/loop-in-small-heap.ts';
  const { stdout } = await runNode(['--max-old-space-size=256', program]);
  expect(stdout).toBe('loop\nloop\n');
});

it('lets an epic that feeds itself go on for longer than a low limits.queued', () => {
  let left = 3000;
  const epic = on('a', () => (left-- ? of(act('a')) : of()));
  const { runtime, reports } = start([defineModule({ name: 'm', epic })], {
    limits: { queued: 10 },
  });
  runtime.dispatch(act('a'));
  expect([left, reports]).toEqual([-1, []]);
});

it('cuts a loop through a subscriber', () => {
  const { runtime, reports } = start([counter('count', 'a')], { limits: { depth: 50 } });
  runtime.subscribe(() => runtime.dispatch(act('a')));
  runtime.dispatch(act('a'));
  expect(runtime.getState().count).toBe(50);
  expect(reports.map(messageOf)).toEqual([expect.stringContaining('"a" from dispatch')]);
});

it('cuts a loop through the state', () => {
  const mirror = defineModule({
    name: 'mirror',
    epic: (_, state$) => state$.pipe(map(() => act('a'))),
  });
  const { reports } = start([counter('count', 'a'), mirror], { limits: { depth: 50 } });
  expect(reports).toMatchObject([{ phase: 'loop', epic: 'mirror' }]);
});

it('cuts a chain whose types never repeat', () => {
  const epic = (action$: Observable<Action>) => action$.pipe(map(({ type }) => act(`${type}+`)));
  const { runtime, reports } = start([defineModule({ name: 'm', epic })], { limits: { depth: 3 } });
  const types = collectTypes(runtime.action$);
  runtime.dispatch(act('a'));
  expect([types, reports.length]).toEqual([['a', 'a+', 'a++'], 1]);
});

it('cuts off an epic that emits without end, and subscribes it again', () => {
  const epic = (action$: Observable<Action>) =>
    action$.pipe(
      ofType('flood', 'ping'),
      mergeMap(({ type }) =>
        type === 'ping' ? of(act('pong')) : range(Infinity).pipe(map(() => act('drop'))),
      ),
    );
  const { runtime, reports } = start([defineModule({ name: 'm', epic })], {
    limits: { queued: 100 },
  });
  const types = collectTypes(runtime.action$);
  runtime.dispatch(act('flood'));
  runtime.dispatch(act('ping'));
  expect(types).toEqual(['flood', 'ping', 'pong']);
  expect(reports.map(({ phase }) => phase)).toEqual(['loop', 'epic']);
});

it('lets onError dispatch, and serves the cut epic again afterwards', () => {
  const { runtime } = start(
    [
      defineModule({ name: 'm', epic: answer('a', 'a') }),
      counter('a', 'a'),
      counter('toasts', 'toast'),
    ],
    { limits: { depth: 5 } },
  );
  runtime.error$.subscribe(() => runtime.dispatch(act('toast')));
  runtime.dispatch(act('a'));
  runtime.dispatch(act('a'));
  expect(runtime.getState()).toEqual({ a: 10, toasts: 2 });
});

it("doesn't mistake a large burst for a loop", () => {
  const epic = on('go', () => range(100_000).pipe(map(() => act('a'))));
  const { runtime, reports } = start([defineModule({ name: 'm', epic }), counter('count', 'a')]);
  runtime.dispatch(act('go'));
  expect([runtime.getState().count, reports]).toEqual([100_000, []]);
});

it('cuts a loop through the handler of reports', () => {
  const { runtime, reports } = start(
    [defineModule({ name: 'm', epic: on('a', () => of(undefined) as never) })],
    { limits: { depth: 20 } },
  );
  runtime.error$.subscribe(() => runtime.dispatch(act('a')));
  runtime.dispatch(act('a'));
  expect(reports.filter(({ phase }) => phase === 'loop')).not.toEqual([]);
  expect(reports.length).toBeLessThan(30);
});
