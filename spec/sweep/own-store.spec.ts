/* eslint-disable @typescript-eslint/no-unsafe-call, @typescript-eslint/no-unsafe-member-access, @typescript-eslint/no-unsafe-return -- the apps are as loose as JavaScript ones */
import { readFile } from 'node:fs/promises';
import { configureStore } from '@reduxjs/toolkit';
import { createRuntime } from 'epic-runtime';
import { anyService, sweepRuntime, type SweepOptions } from 'epic-runtime/testing';
import { combineEpics, createEpicMiddleware, ofType } from 'redux-observable';
import * as rx from 'rxjs';
import { fail } from '../support/fixtures';
import {
  careful,
  ended,
  failed,
  forgetful,
  onSave,
  reducerOf,
  resultOf,
  saved,
  storeOf,
  tidy,
  type Epic,
  type Loose,
} from './set-up';

const STUCK = 'stuck save notes.isSaving';
const make = (parts: object = {}) =>
  storeOf({ reducer: forgetful, epic: careful, dependencies: anyService(), ...parts });
const sweep = (store: () => unknown, options: object = {}) =>
  resultOf({ store, actions: ['save'], ...options } as SweepOptions);
const idsOf = async (...given: Parameters<typeof sweep>) =>
  (await sweep(...given)).findings.map(({ id }) => id);

function toolkitStore(reducer: Loose, epic: Epic) {
  const epics = createEpicMiddleware({ dependencies: anyService() });
  const store = configureStore({ reducer, middleware: (usual) => usual().concat(epics) });
  epics.run(epic as never);
  return store;
}

it('tells the steps of a finding, with the types of the actions', async () => {
  const then: Epic = (action$) =>
    action$.pipe(
      ofType('failed'),
      rx.delay(500),
      rx.map(() => ({ type: 'toast' })),
    );
  const { findings } = await sweep(() => make({ epic: combineEpics<Loose>(careful, then) }));
  expect(findings[0]?.steps).toEqual([
    'Dispatch { type: "save", payload: "payload1" }.',
    'api.put("payload1") fails.',
    'The app emits "failed".',
    'The app emits "toast".',
    'A minute later, notes.isSaving is still true.',
  ]);
});

it('names the actions of a loop', async () => {
  const epic: Epic = (action$) =>
    action$.pipe(
      ofType('save', 'saved'),
      rx.map(({ type }) => ({ type: type === 'save' ? 'saved' : 'save' })),
    );
  const { findings } = await sweep(() => make({ epic }));
  expect(findings[0]?.message).toContain('with no time passing: "save", "saved".');
});

describe('the factory', () => {
  it.each<[string, () => Promise<unknown>]>([
    ['a file, as an import does', () => readFile(__filename)],
    ['a faked call', () => fetch('/settings')],
    ['a timer', () => new Promise((resolve) => setTimeout(resolve, 20_000))],
    [
      'each in turn',
      () =>
        fetch('/a')
          .then(() => readFile(__filename))
          .then(() => fetch('/b')),
    ],
  ])('may await %s', async (_, work) => {
    expect(await idsOf(() => work().then(() => make()))).toEqual([STUCK]);
  });

  it('may dispatch start-up actions, whose calls succeed', async () => {
    const reducer = reducerOf(
      {},
      { save: { isSaving: true }, saved: { isSaving: false }, in: { user: 1 } },
    );
    const epic: Epic = (action$, state$, services) =>
      rx.merge(
        action$.pipe(
          ofType('signIn'),
          rx.mergeMap(() => services.api.signIn()),
          rx.map(() => ({ type: 'in' })),
        ),
        careful(action$.pipe(rx.filter(() => state$.value.notes.user)), state$, services),
      );
    const store = () => {
      const made = make({ reducer, epic });
      made.dispatch({ type: 'signIn' });
      return made;
    };
    expect(await idsOf(store)).toEqual([STUCK]);
  });

  const singleton = make();

  it.each<[string, object, string]>([
    ['the same store twice', { store: () => singleton }, 'the same store twice'],
    ['a copy of it', { store: () => ({ ...singleton }) }, 'the same store twice'],
    [
      'a module in its place',
      { store: () => ({ store: make() }) },
      '`store` to return a Redux store, but got { store }',
    ],
    ['a store in place of a function', { store: singleton }, 'store to be a function'],
    ['a runtime', { store: () => createRuntime({ modules: [] }) }, '`store` returned a runtime'],
    ['its throw', { store: () => fail('Mine') }, 'Mine'],
    ['its rejection', { store: () => Promise.reject(new Error('Mine')) }, 'Mine'],
    ...['reducer', 'epic', 'modules', 'dependencies', 'preloadedState', 'middleware'].map(
      (name): [string, object, string] => [
        `\`${name}\` beside it`,
        { store: make, [name]: {} },
        `both \`store\` and \`${name}\``,
      ],
    ),
  ])('rejects the sweep for %s', (_, options, text) =>
    expect(sweepRuntime({ actions: ['save'], ...options })).rejects.toThrow(text),
  );

  it('rejects the sweep if it never settles', async () => {
    await jest.isolateModulesAsync(async () => {
      jest.doMock('../../src/testing/time/real-timers', () => ({
        ...jest.requireActual<object>('../../src/testing/time/real-timers'),
        afterRealTime: (_: number, next: () => void) => (next(), () => undefined),
      }));
      const kit = await import('epic-runtime/testing');
      const sweeping = kit.sweepRuntime({
        store: () => new Promise(() => undefined),
        actions: ['save'],
      });
      await expect(sweeping).rejects.toThrow("didn't settle within a minute");
    });
    jest.dontMock('../../src/testing/time/real-timers');
  });
});

describe("Redux Toolkit's store", () => {
  beforeEach(() => void jest.spyOn(console, 'error').mockImplementation());

  it('has its faults found, and those of a thunk that an epic emits', async () => {
    const thunk = (dispatch: Loose) =>
      fetch('/notes').then(
        () => dispatch(saved()),
        () => dispatch(failed()),
      );
    expect(await idsOf(() => toolkitStore(forgetful, careful))).toEqual([STUCK]);
    const epic = onSave(() => [thunk]);
    const { findings } = await sweep(() => toolkitStore(forgetful, epic));
    expect(findings).toMatchObject([{ id: STUCK, call: { name: 'GET /notes' } }]);
  });

  it("doesn't put off its listeners for a placeholder in `meta`", async () => {
    const { findings } = await sweep(() => toolkitStore(forgetful, careful));
    expect(findings[0]?.steps.slice(1, -1)).toEqual([
      'api.put("payload1") fails.',
      'The app emits "failed".',
    ]);
  });

  it('is skipped where a placeholder trips its check for mutations', async () => {
    const reducer = reducerOf(
      {},
      {
        save: ({ payload }) => ({ note: payload }),
        failed: (_, { note }) => ({ title: note.title }),
      },
    );
    const { findings, skipped } = await sweep(() => toolkitStore(reducer, careful));
    expect(findings).toEqual([]);
    expect(skipped[0]?.reason).toMatch(
      /A state mutation was detected.*A placeholder gains each field/,
    );
  });

  it('has a real mutation found', async () => {
    const reducer = reducerOf(
      {},
      { save: () => ({ errors: [] }), failed: (_, { errors }) => (errors.push('Failed'), {}) },
    );
    expect(await idsOf(() => toolkitStore(reducer, careful))).toEqual(['crash save']);
  });
});

describe('an app with another copy of RxJS', () => {
  let theirs: { rx: typeof rx; make: typeof storeOf };
  jest.isolateModules(() => {
    theirs = {
      rx: jest.requireActual('rxjs'),
      make: jest.requireActual<{ storeOf: typeof storeOf }>('./set-up').storeOf,
    };
  });
  const storeWith =
    (handle: (state: Loose) => Loose, outer: (out$: Loose) => Loose = (it) => it) =>
    () => {
      const { catchError, delay, filter, from, map, mergeMap } = theirs.rx;
      const epic: Epic = (action$, state$) =>
        action$.pipe(
          filter(({ type }) => type === 'save'),
          delay(300),
          mergeMap(() =>
            from(fetch('/notes')).pipe(
              map(saved),
              catchError(() => handle(state$.value)),
            ),
          ),
          outer,
        );
      return theirs.make({ reducer: tidy, epic });
    };
  const needingUser = (state: Loose) => [failed(state.notes.user.id)];

  it('passes if it is right', async () => {
    expect(theirs.rx.Subscriber).not.toBe(rx.Subscriber);
    expect(await sweep(storeWith(() => [failed()]))).toEqual({ findings: [], skipped: [] });
  });

  it('has a crash found, which that RxJS throws from a timer', async () => {
    expect(await idsOf(storeWith(() => failed()))).toEqual(['crash save']);
  });

  it("gets a finding that says what it can't know, where an outer catchError hides a throw", async () => {
    const again = theirs.rx.catchError((_, again$) => again$);
    const { findings } = await sweep(storeWith(needingUser, again));
    expect(findings).toMatchObject([
      {
        id: STUCK,
        message: expect.stringContaining("can't see what this store's epics throw and catch"),
      },
    ]);
  });
});

it("doesn't call an app deaf that a throw in the background has ended", async () => {
  const slow = onSave((_, { api }) =>
    api.put().pipe(rx.retry({ count: 1, delay: 40_000 }), ended()),
  );
  const breaking = () => rx.timer(90_000).pipe(rx.map(() => fail('Boom')));
  const { findings, skipped } = await sweep(() =>
    make({ reducer: tidy, epic: combineEpics<Loose>(slow, breaking) }),
  );
  expect([findings, skipped[0]?.reason]).toEqual([
    [],
    'Something in the background throws Error: Boom. Not judged in full: deaf.',
  ]);
});
