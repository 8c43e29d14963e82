/* eslint-disable @typescript-eslint/no-unsafe-member-access, @typescript-eslint/no-unsafe-return -- the apps are as loose as JavaScript ones */
import { readFile } from 'node:fs/promises';
import { Socket } from 'node:net';
import { runInThisContext } from 'node:vm';
import { expectEpicAsync, sweepRuntime } from 'epic-runtime/testing';
import { combineEpics } from 'redux-observable';
import * as rx from 'rxjs';
import { createAsyncAction } from 'typesafe-actions';
import { fail } from '../support/fixtures';
import { rejectionOf } from '../testing/rejection';
import {
  app,
  careful,
  ended,
  expectSkipped,
  forgetful,
  onSave,
  reducerOf,
  saved,
  sweep,
  type Loose,
  type Options,
} from './set-up';

const STUCK = 'stuck save notes.isSaving';

describe('the rejection', () => {
  it("reads as a bug report, and starts at the user's line", async () => {
    const { message, stack } = await rejectionOf(sweepRuntime(app({ reducer: forgetful })));
    expect(message).toBe(
      [
        'The sweep found 1 fault.',
        '',
        STUCK,
        '  1. Dispatch { type: "save", payload: "payload1" }.',
        '  2. api.put("payload1") fails.',
        '  3. The app emits "failed".',
        '  4. A minute later, notes.isSaving is still true.',
        '  After api.put fails, notes.isSaving stays true, though a success clears it.',
        '  Clear it in the reducer of the failure action too.',
        '',
        'To repeat one, sweep only its action. To accept one for now, put its first line in `known`.',
      ].join('\n'),
    );
    expect(stack!.slice(`Error: ${message}\n`.length).split('\n')[0]).toContain(
      'sweep-runtime.spec.ts',
    );
  });

  it('lists only the new findings, and carries all of them as plain data', async () => {
    const reducer = reducerOf(
      {},
      { save: { isSaving: true, isBusy: true }, saved: { isSaving: false, isBusy: false } },
    );
    const { message, findings, skipped } = await sweep({
      reducer,
      known: [STUCK],
      actions: ['save', 'other', 'save'],
    });
    expect(message).toMatch(/^The sweep found 1 new fault\.\n\nstuck save notes\.isBusy\n/);
    expect(message).not.toContain('isSaving');
    expect(structuredClone(findings).map(({ id }) => id)).toEqual([
      STUCK,
      'stuck save notes.isBusy',
    ]);
    expect(skipped).toEqual([{ action: 'other', reason: 'It makes no call.' }]);
  });

  it("doesn't come if every finding is known", async () => {
    const { findings } = await sweepRuntime(
      app({ reducer: forgetful, known: [STUCK, 'crash mended'] }),
    );
    expect(findings).toHaveLength(1);
  });

  it.each<[Options, string]>([
    [{ actions: ['a', 'b'] }, '2 actions make no call.'],
    [{ actions: [] }, '`actions` is empty.'],
    [
      { epic: (_: unknown, __: unknown, { api }: Loose) => api.events$, dependencies: {} },
      'As the app started, it threw TypeError',
    ],
  ])('says why if nothing was swept: %j', async (options, text) => {
    const { message } = await rejectionOf(sweepRuntime(app(options)));
    expect(message).toMatch(/^Nothing was swept/);
    expect(message).toContain(text);
  });
});

it.each<[Options, string]>([
  [{ action: [] }, 'a known field in sweepRuntime, but got "action"'],
  [{ onError: fail }, 'but got "onError"'],
  [{ epic: undefined }, 'the root epic to be a function'],
  [{ actions: undefined }, 'actions to be an array'],
  [
    { actions: ['save', undefined] },
    'actions[1] to be an action, a creator or a type, but got undefined',
  ],
  [
    { actions: [{ kind: 'save' }] },
    'actions[0] to be an action, a creator or a type, but got { kind }',
  ],
  [{ actions: [createAsyncAction('a', 'b', 'c')()] }, 'Pass its `request` creator.'],
  [
    {
      actions: [
        function loadAll() {
          return () => undefined;
        },
      ],
    },
    'actions[0] (loadAll) to make an action, but got a function',
  ],
  [{ dependencies: 'api' }, 'dependencies to be an object or a function'],
  [{ middleware: fail }, 'the middleware to be an array'],
  [{ answer: {} }, 'answer to be a function'],
  [{ error: new Error() }, 'error to be a function'],
  [{ writes: ['api.put'] }, 'writes to be a function'],
  [{ known: STUCK }, 'known to be an array'],
  [{ known: [{ id: STUCK }] }, "each of known to be a finding's id"],
  [{ answer: () => Promise.resolve(1) }, 'answer to answer at once'],
] as [Options, string][])('refuses %j by name', (options, text) =>
  expect(sweepRuntime(app(options))).rejects.toThrow(text),
);

it('skips a creator that throws on every placeholder', async () => {
  const strict = () => fail('Not a date');
  const { skipped } = await sweep({ actions: ['save', strict] });
  expect(skipped).toEqual([
    { action: 'actions[1] (strict)', reason: expect.stringContaining('Its creator threw') },
  ]);
});

it('skips an action that starts real I/O', () =>
  expectSkipped(
    { epic: onSave(() => rx.from(readFile(__filename)).pipe(ended())) },
    'a call to the file system',
  ));

it('makes the dependencies anew for each run, and lets the app mutate its state', async () => {
  const used = new Set<unknown>();
  const made = jest.fn(() => ({}));
  const reducer = (state = { saves: [] as unknown[] }) => (state.saves.push(1), state);
  const epic = (...given: Loose[]) => (
    used.add(given[2]),
    onSave(() => rx.from(fetch('/')).pipe(ended()))(given[0], given[1], {})
  );
  expect(await sweep({ dependencies: made, reducer, epic })).toEqual({ findings: [], skipped: [] });
  expect([used.size > 2, used.size]).toEqual([true, made.mock.calls.length]);
});

describe('every global comes back', () => {
  const realProcess = runInThisContext('process') as NodeJS.Process;
  const globals = (): unknown[] => [
    ...['fetch', 'XMLHttpRequest', 'setTimeout', 'Date'].map((name): unknown =>
      Reflect.get(globalThis, name),
    ),
    ...[
      Reflect.get(Socket.prototype, 'connect'),
      Reflect.get(rx.Subscriber.prototype, 'error'),
      JSON.parse,
      console.error,
      rx.config.onUnhandledError,
    ],
    ...realProcess.listeners('unhandledRejection'),
    rx.asyncScheduler.now() > 1e12,
  ];
  const throwing = () => fail('Mine');

  it.each<[string, Options, string | undefined]>([
    ['a pass', {}, undefined],
    ['a finding', { reducer: forgetful }, 'The sweep found'],
    ['a throw from dependencies', { dependencies: throwing }, 'Mine'],
    ['a throw from answer', { answer: throwing }, 'Mine'],
    ['a throw from error', { error: throwing }, 'Mine'],
    ['a throw from writes', { writes: throwing }, 'Mine'],
    ['a reducer that cannot start', { reducer: throwing }, 'Mine'],
  ])('after %s', async (_, options, text) => {
    const before = globals();
    const test = sweepRuntime(app({ actions: ['save', 'other'], ...options }));
    await (text ? expect(test).rejects.toThrow(text) : test);
    expect(globals()).toEqual(before);
  });
});

it('refuses another test while it has the clock', async () => {
  const sweeping = sweepRuntime(app());
  await expect(expectEpicAsync(() => rx.NEVER, { expected: '' })).rejects.toThrow(
    'while sweepRuntime was still running',
  );
  await sweeping;
});

it("keeps the app's console quiet, unless one action is swept", async () => {
  const log = jest.spyOn(console, 'log').mockImplementation();
  const epic = combineEpics<Loose>(
    careful,
    onSave(() => (console.log('Saving'), [])),
  );
  await sweepRuntime(app({ epic, actions: ['save', saved] }));
  expect(log).not.toHaveBeenCalled();
  await sweepRuntime(app({ epic }));
  expect(log).toHaveBeenCalledWith('Saving');
});

it('tells of its progress once it has taken five seconds', async () => {
  let now = Date.now();
  jest.spyOn(Date, 'now').mockImplementation(() => now);
  const write = jest.spyOn(process.stderr, 'write').mockReturnValue(true);
  const slow = onSave(() => ((now += 5000), []));
  await jest.isolateModulesAsync(async () => {
    // This copy of the kit takes the mock for the real time.
    const kit = await import('epic-runtime/testing');
    const epic = (action$: Loose, state$: Loose) =>
      rx.merge(
        slow(action$, state$, {}),
        onSave(() => fetch('/').then(saved, saved))(action$, state$, {}),
      );
    await kit.sweepRuntime(app({ epic, actions: ['a', 'save', 'b'] }));
  });
  expect(write.mock.calls).toEqual([['sweepRuntime: 2 of 3 actions swept, 0 found so far.\n']]);
});
