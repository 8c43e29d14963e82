/* eslint-disable @typescript-eslint/no-unsafe-call, @typescript-eslint/no-unsafe-member-access, @typescript-eslint/no-unsafe-return -- the apps are as loose as JavaScript ones */
import { defineModule, defineReducer, defineRequest } from 'epic-runtime';
import { anyService, type SweepCall } from 'epic-runtime/testing';
import { combineEpics, ofType } from 'redux-observable';
import * as rx from 'rxjs';
import { fail } from '../support/fixtures';
import {
  careful,
  ended,
  failed,
  forgetful,
  idsOf,
  itInRuntime,
  onSave,
  put,
  reducerOf,
  resultOf,
  saved,
  sweep,
  type Epic,
  type Loose,
  type Options,
} from './set-up';

const STUCK = 'stuck save notes.isSaving';
const CLEAN = { findings: [], skipped: [] };
const beside = (...epics: Epic[]) => combineEpics<Loose>(careful, ...epics);
const piping = (operator: rx.OperatorFunction<Loose, unknown>, flatten = rx.mergeMap) =>
  onSave((action, services) => put(action, services).pipe(operator), flatten);
const outerCatch: Epic = (...given) => onSave(put)(...given).pipe(ended());
/** It has no catchError, so an action that is blamed for it gets a crash. */
const polling = ({ api }: Loose, every = 30_000) =>
  rx.interval(every).pipe(
    rx.mergeMap(() => api.unread()),
    rx.map(() => ({ type: 'polled' })),
  );

describe.each<[string, Epic]>([
  ['a poll from start-up', (_, __, services) => polling(services)],
  [
    'a poll that the first action starts',
    (action$, _, services) =>
      action$.pipe(
        rx.take(1),
        rx.mergeMap(() => polling(services)),
      ),
  ],
  [
    "a poll whose timer the user's actions put back",
    (action$, _, services) =>
      action$.pipe(
        rx.filter(({ type }) => type !== 'polled'),
        rx.switchMap(() => polling(services)),
      ),
  ],
  [
    'a poll whose timer each new state puts back',
    (_, state$, services) => state$.pipe(rx.switchMap(() => polling(services))),
  ],
  [
    'a slow poll whose timer each new state puts back',
    (_, state$, services) => state$.pipe(rx.switchMap(() => polling(services, 200_000))),
  ],
  [
    'a call that the first action sets off',
    (action$, _, { api }) =>
      action$.pipe(
        rx.take(1),
        rx.mergeMap(() => api.me()),
        rx.ignoreElements(),
      ),
  ],
])('beside %s', (_, background) => {
  it('a stuck flag is found', async () => {
    const { findings, skipped } = await sweep({ epic: beside(background), reducer: forgetful });
    expect([findings.map(({ id }) => id), skipped]).toEqual([[STUCK], []]);
  });

  it('a deaf epic is found', async () => {
    expect(await idsOf({ epic: combineEpics<Loose>(outerCatch, background) })).toEqual([
      'deaf save',
    ]);
  });

  it('no action is blamed', async () => {
    expect(await sweep({ epic: beside(background), actions: ['other', 'save'] })).toEqual({
      findings: [],
      skipped: [{ action: 'other', reason: 'It makes no call.' }],
    });
  });
});

it.each([1000, 30_000])(
  'finds a flag beside a poll of %d ms that the action starts',
  async (ms) => {
    const poll = onSave(
      (_, services) => polling(services, ms).pipe(rx.catchError(() => [])),
      rx.exhaustMap,
    );
    expect(await idsOf({ epic: beside(poll), reducer: forgetful })).toEqual([STUCK]);
  },
);

it('finds a flag, though a poll throws later on', async () => {
  const breaking = () => rx.interval(25_000).pipe(rx.map(() => fail('Boom')));
  expect(await idsOf({ epic: beside(breaking), reducer: forgetful })).toEqual([STUCK]);
});

it('still sweeps an action that makes the same call as a poll', async () => {
  const refresh: Epic = (action$, _, { api }) =>
    rx.merge(rx.interval(30_000), action$.pipe(ofType('save'))).pipe(
      rx.mergeMap(() => api.list()),
      rx.map(saved),
    );
  expect(await idsOf({ epic: refresh })).toEqual(['crash save']);
});

itInRuntime('blames no action for a start-up call whose answer restarts its epic', async () => {
  const startUp = defineModule({
    name: 'startUp',
    epic: (action$, _, { api }: Loose) =>
      action$.pipe(
        rx.take(1),
        rx.mergeMap(() => api.me()),
        rx.map(() => fail('No user')),
      ),
  });
  expect(await sweep({ modules: [startUp] })).toEqual(CLEAN);
});

itInRuntime('blames no action for a socket that each of them wakes', async () => {
  const session = defineModule({ name: 'session', reducer: defineReducer('token') });
  const feed = defineModule({
    name: 'feed',
    requires: [session],
    epic: (_, state$, { connect }: Loose) =>
      state$.pipe(
        rx.distinctUntilKeyChanged('session' as never),
        rx.switchMap(() =>
          rx.concat(
            connect(),
            rx.defer(() => fail('Closed')),
          ),
        ),
        rx.map(() => ({ type: 'message' })),
      ),
  });
  const load = defineRequest({
    name: 'load',
    work: (id: string, { dependencies }: Loose) => dependencies.api.load(id),
  });
  const options = { modules: [feed, load], dependencies: anyService(), actions: [load.request] };
  expect(await resultOf(options as Loose)).toEqual(CLEAN);
});

let cached: unknown;
const writes = ({ name }: SweepCall) => name === 'api.put';

it.each<[string, Options, string, rules: string]>([
  [
    'a flag that outlasts both runs, since the client refuses the placeholder',
    {
      reducer: forgetful,
      epic: piping(
        rx.pipe(
          rx.map(() => fail('No data')),
          ended(),
        ),
      ),
    },
    'notes.isSaving stays true whether api.put fails or not.',
    'stuck',
  ],
  [
    'a retry that waits for the network',
    {
      reducer: forgetful,
      epic: onSave((action, services) =>
        put(action, services).pipe(rx.retry({ delay: () => services.online$ }), ended()),
      ),
    },
    'it waits for online$.',
    'stuck',
  ],
  [
    'a retry that is too patient to be waited for',
    {
      epic: piping(
        rx.pipe(rx.retry({ delay: (_, tries) => rx.timer(1000 * 4 ** tries) }), rx.map(saved)),
        rx.exhaustMap,
      ),
      reducer: forgetful,
      error: () => new Error('Down'),
    },
    'it keeps calling api.put',
    'deaf, stuck',
  ],
  [
    'a failure after which the app asks another service until it is well',
    {
      reducer: forgetful,
      epic: onSave((action, services) =>
        put(action, services).pipe(
          rx.map(saved),
          rx.catchError(() => polling(services)),
        ),
      ),
    },
    'it keeps calling api.unread',
    'stuck',
  ],
  [
    'a poll that is too fast to be watched for a minute',
    { reducer: forgetful, epic: beside(onSave((_, it) => polling(it, 50).pipe(rx.retry()))) },
    'After api.put fails, it keeps calling',
    'deaf, stuck',
  ],
  [
    'a throw in the background that ends the timer which clears a flag',
    {
      reducer: forgetful,
      epic: beside(
        onSave(() => rx.timer(30_000).pipe(rx.map(saved))),
        () => rx.interval(25_000).pipe(rx.map(() => fail('Boom'))),
      ),
    },
    'something in the background throws Error: Boom.',
    'stuck',
  ],
  ['a flag that a crash leaves', { epic: piping(rx.map(saved)) }, 'the app has thrown', 'stuck'],
  [
    'a call that a timer from start-up flushes',
    {
      epic: ((action$, _, { api }) =>
        action$.pipe(
          ofType('save'),
          rx.bufferTime(5000),
          rx.mergeMap((all) => (all.length ? api.put(all) : [])),
          rx.map(saved),
        )) satisfies Epic,
    },
    'It leads to api.put by a timer from start-up',
    'any rule',
  ],
  ['a loop', { epic: onSave((action) => [action]) }, 'go round', 'crash, deaf, stuck, lost'],
  [
    'an epic that runs once',
    { epic: ((...given) => careful(...given).pipe(rx.take(1))) satisfies Epic },
    'no call a second time, even after a success',
    'deaf',
  ],
  [
    'a cache outside the store',
    {
      epic: onSave((_, { api }) => (cached ? [] : ((cached = 1), api.get().pipe(ended())))),
      actions: [{ type: 'save' }],
    },
    'in one run and not in the next',
    'crash, deaf, stuck, loop',
  ],
  [
    'more calls than are made to fail',
    {
      epic: onSave((_, { api }) =>
        rx.range(7).pipe(
          rx.concatMap((n) => api.get(n)),
          ended(),
        ),
      ),
    },
    "The first that didn't was api.get(5).",
    'crash, deaf, stuck, loop',
  ],
  [
    'a write that the app gives up on by itself',
    { writes, epic: piping(rx.pipe(rx.timeout(100), ended()), rx.switchMap) },
    "doesn't wait for a slow api.put",
    'lost',
  ],
  [
    'an action that goes to a faked store',
    {
      reducer: forgetful,
      epic: onSave((action, services) =>
        put(action, services).pipe(
          rx.map(saved),
          rx.catchError(() => (services.store.dispatch(failed()), [])),
        ),
      ),
    },
    'to store.dispatch, which is a fake',
    'any rule',
  ],
])('says which rules it could not judge for %s', async (_, options, reason, rules) => {
  const { findings, skipped } = await sweep(options);
  const given = skipped.find((each) => each.reason.includes(reason))?.reason ?? skipped;
  expect(given).toEqual(expect.stringMatching(`Not judged in full: (deaf, )?${rules}\\.$`));
  expect(findings.filter(({ rule }) => rules.includes(rule) || rules === 'any rule')).toEqual([]);
});

it.each<[string, Options]>([
  [
    'a retry that ends as soon as the server is back',
    { reducer: forgetful, epic: piping(rx.pipe(rx.retry({ delay: 5000 }), ended()), rx.concatMap) },
  ],
  [
    'a flag that a real answer leaves on too',
    { reducer: reducerOf({}, { save: { isSyncing: true } }), answer: () => 1 },
  ],
])('skips nothing for %s', async (_, options) => {
  expect(await sweep(options)).toEqual(CLEAN);
});

it('finds a deaf epic beside the skip for a reducer that throws on a placeholder', async () => {
  const reducer = reducerOf(
    {},
    { saved: ({ payload }) => ({ title: payload.rows.find(({ id }: Loose) => id === 7).title }) },
  );
  const { findings, skipped } = await sweep({ reducer, epic: outerCatch });
  expect(findings.map(({ id }) => id)).toEqual(['deaf save']);
  expect(skipped[0]?.reason).toContain('a placeholder may be to blame');
});

it('passes an app that the failure has locked, by a key that the first state lacks', async () => {
  const reducer = (state = {}, { type }: Loose) => (type === 'failed' ? { isLocked: true } : state);
  const epic = onSave((action, services, state$) =>
    state$.value.isLocked ? [] : put(action, services).pipe(ended()),
  );
  expect(await sweep({ reducer, epic })).toEqual(CLEAN);
});

itInRuntime('points an app of redux-observable 1 to `store`', async () => {
  const old: Epic = (action$: Loose) => action$.ofType('save');
  const { skipped } = await sweep({ epic: old });
  expect(skipped[0]?.reason).toContain("sweep the app's own store, with `store`.");
  expect(skipped[0]?.reason).not.toContain('placeholder');
});

it.each<[string, (services: Loose) => rx.Observable<unknown>]>([
  ['a later call', ({ api }) => rx.timer(2000).pipe(rx.mergeMap(() => api.unread()))],
  ['a poll of its own', (services) => polling(services, 5000)],
])("blames an action for %s that is the same as the app's poll", async (_, work) => {
  const appPoll: Epic = (_, __, services) => polling(services);
  const later = onSave((_, services) => work(services).pipe(rx.ignoreElements()), rx.switchMap);
  const job = onSave(
    (_, { api }) =>
      rx.interval(20_000).pipe(
        rx.mergeMap(() => rx.from(api.job()).pipe(ended())),
        rx.ignoreElements(),
      ),
    rx.switchMap,
  );
  expect(await idsOf({ epic: beside(appPoll, later, job) })).toEqual(['crash save']);
});

it('finds a flag, though a root catchError starts a poll again', async () => {
  const epics = combineEpics<Loose>(piping(rx.map(saved)), (_, __, services) => polling(services));
  const epic: Epic = (...given) =>
    (epics as Epic)(...given).pipe(rx.catchError((_, source$) => source$));
  expect(await idsOf({ epic })).toEqual([STUCK]);
});

it('follows a retry that uses its subscriber again, as that of RxJS 6 does', async () => {
  const retryOnce = (call$: rx.Observable<unknown>) =>
    new rx.Observable((outer) => {
      let tries = 0;
      const reused = Object.assign(new rx.Subscription(), {
        next: (value: unknown) => outer.next(value),
        error: (error: unknown) => (tries++ ? outer.error(error) : void call$.subscribe(reused)),
        complete: () => outer.complete(),
      });
      return call$.subscribe(reused);
    });
  expect(await sweep({ epic: piping(rx.pipe(retryOnce, ended())) })).toEqual(CLEAN);
});
