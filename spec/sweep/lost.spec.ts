/* eslint-disable @typescript-eslint/no-unsafe-call, @typescript-eslint/no-unsafe-member-access, @typescript-eslint/no-unsafe-return -- the apps are as loose as JavaScript ones */
import { defineRequest } from 'epic-runtime';
import type { SweepCall } from 'epic-runtime/testing';
import { ofType } from 'redux-observable';
import * as rx from 'rxjs';
import {
  ended,
  expectSkipped,
  failed,
  idsOf,
  itInRuntime,
  onSave,
  put,
  reducerOf,
  saved,
  sweep,
  type Epic,
  type Loose,
  type Options,
} from './set-up';

const writes = ({ name }: SweepCall) => name === 'api.put';
const base = { writes, reducer: reducerOf({}, {}) };
const through = (flatten: typeof rx.mergeMap) =>
  onSave((action, services) => put(action, services).pipe(ended()), flatten);
const debounced =
  (flatten: typeof rx.mergeMap): Epic =>
  (action$, ...rest) =>
    through(flatten)(action$.pipe(ofType('save'), rx.debounceTime(500)), ...rest);
const save = (payload: unknown) => ({ type: 'save', payload });

it.each<[string, Options]>([
  ['a write that switchMap unsubscribes from', { epic: through(rx.switchMap) }],
  [
    'a write whose Promise switchMap ignores',
    {
      epic: onSave((action, { api }) => api.put(action.payload).then(saved, failed), rx.switchMap),
    },
  ],
  [
    'a write whose input an earlier call of a builder took',
    {
      writes: () => true,
      epic: onSave(
        ({ payload }, { db }) => db.doc(payload.id).delete().pipe(ended()),
        rx.switchMap,
      ),
    },
  ],
  ['a write that follows a debounce', { epic: debounced(rx.switchMap) }],
  [
    'a write of two actions that are given whole',
    { epic: through(rx.switchMap), actions: [save(1), save(2)] },
  ],
  [
    'a write that follows a read',
    {
      epic: onSave(
        (action, services) =>
          services.api.token().pipe(
            rx.mergeMap(() => put(action, services)),
            ended(),
          ),
        rx.switchMap,
      ),
    },
  ],
])('finds %s', async (_, options) => {
  expect(await idsOf({ ...base, ...options })).toEqual(['lost save']);
});

it.each<[string, Options]>([
  ['mergeMap', { epic: through(rx.mergeMap) }],
  ['concatMap', { epic: through(rx.concatMap) }],
  ['exhaustMap, which guards against a double click', { epic: through(rx.exhaustMap) }],
  ['a debounce before concatMap', { epic: debounced(rx.concatMap) }],
  ['a read that switchMap drops', { epic: through(rx.switchMap), writes: () => false }],
  ['any call, with no `writes`', { epic: through(rx.switchMap), writes: undefined }],
  [
    'a write that takes no input',
    { epic: onSave((_, { api }) => api.put().pipe(ended()), rx.switchMap) },
  ],
  [
    'a write with a short time-out',
    { epic: onSave((action, services) => put(action, services).pipe(rx.timeout(100), ended())) },
  ],
  [
    'a write that is sent again with the next one',
    {
      reducer: reducerOf(
        { unsent: [] },
        { save: ({ payload }, { unsent }) => ({ unsent: [...unsent, payload] }) },
      ),
      epic: onSave(
        (_, { api }, state$) => api.put(state$.value.notes.unsent).pipe(ended()),
        rx.switchMap,
      ),
    },
  ],
])('passes %s', async (_, options) => {
  expect(await idsOf({ ...base, ...options })).toEqual([]);
});

it('asks for a second action where it has only one input', () =>
  expectSkipped(
    { ...base, epic: through(rx.switchMap), actions: [save(1)] },
    'list a second action',
  ));

for (const [concurrency, steps] of [
  ['switch', ['The app abandons api.put("payload1", signal, { signal: signal }).']],
  ['merge', []],
] as const) {
  itInRuntime(`sees the abort signal of a request with concurrency '${concurrency}'`, async () => {
    const note = defineRequest({
      name: 'note',
      concurrency,
      work: async (text: string, { dependencies, signal }: Loose) =>
        await dependencies.api.put(text, signal, { signal }),
    });
    const { findings } = await sweep({
      ...base,
      epic: () => rx.NEVER,
      modules: [note],
      actions: [note.request],
    });
    expect(
      findings.flatMap((each) => each.steps.filter((step) => step.includes('abandons'))),
    ).toEqual(steps);
  });
}
