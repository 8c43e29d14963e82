/* eslint-disable @typescript-eslint/no-unsafe-call, @typescript-eslint/no-unsafe-member-access, @typescript-eslint/no-unsafe-return -- the apps are as loose as JavaScript ones */
import { combineEpics, ofType } from 'redux-observable';
import * as rx from 'rxjs';
import {
  careful,
  ended,
  expectSkipped,
  idsOf,
  onSave,
  put,
  saved,
  type Epic,
  type Loose,
  type Options,
} from './set-up';

const save = (payload?: unknown) => ({ type: 'save', payload });
const piping = (operator: rx.OperatorFunction<Loose, unknown>, flatten = rx.mergeMap) =>
  onSave((action, services) => put(action, services).pipe(operator), flatten);
const answering = (next: (answer: Loose) => unknown) =>
  piping(
    rx.pipe(
      rx.map(next),
      rx.catchError(() => [{ type: 'failed' }]),
    ),
  );
const on =
  (type: string, output: object): Epic =>
  (action$) =>
    action$.pipe(
      ofType(type),
      rx.map(() => output),
    );

it.each<[string, Epic]>([
  ['an epic that emits what it hears', onSave((action) => [action])],
  [
    'two epics that answer each other',
    combineEpics<Loose>(on('save', saved()), on('saved', save())),
  ],
  ['an async epic that emits what it hears', onSave((action) => Promise.resolve({ ...action }))],
  [
    'a loop that only a failure starts',
    combineEpics<Loose>(careful, on('failed', { type: 'failed' })),
  ],
  ['retry() with no limit', piping(rx.pipe(rx.retry(), ended()))],
  ['a failure action that saves again', combineEpics<Loose>(careful, on('failed', save(1)))],
  ['an answer that is sent with the wrong creator', answering((answer) => save(answer.data))],
  ['a success action that saves again', combineEpics<Loose>(careful, on('saved', save(1)))],
])('finds %s', async (_, epic) => {
  expect(await idsOf({ epic })).toEqual(['loop save']);
});

it.each<[string, Options]>([
  [
    'a poll',
    {
      epic: onSave(
        (action, services) =>
          rx.timer(0, 1000).pipe(rx.exhaustMap(() => put(action, services).pipe(ended()))),
        rx.switchMap,
      ),
    },
  ],
  [
    'a poll that goes by its own action',
    {
      epic: piping(
        rx.pipe(
          rx.map(() => save(1)),
          rx.catchError(() => [save(1)]),
          rx.delay(500),
        ),
      ),
    },
  ],
  ['a long poll', { epic: piping(rx.pipe(rx.repeat(), ended()), rx.switchMap) }],
  ['retries with a limit', { epic: piping(rx.pipe(rx.retry(50), ended())) }],
  ['retries with a wait', { epic: piping(rx.pipe(rx.retry({ delay: 100 }), ended())) }],
  [
    'a countdown in no time',
    {
      actions: [save(2000)],
      epic: onSave((action, services) =>
        action.payload ? [save(action.payload - 1)] : put(action, services).pipe(ended()),
      ),
    },
  ],
  [
    'pages that are counted',
    {
      actions: [save(1)],
      epic: onSave((action, services) =>
        put(action, services).pipe(
          rx.map(({ length }) => (length ? save(Number(action.payload) + 1) : saved())),
          rx.catchError(() => [{ type: 'failed' }]),
        ),
      ),
    },
  ],
  [
    'a walk down a tree in the payload',
    {
      epic: combineEpics<Loose>(
        careful,
        onSave(({ payload }) => (payload.children ?? []).map(save)),
      ),
    },
  ],
  [
    'a poll whose interval is a placeholder',
    {
      epic: onSave((action, services) =>
        rx
          .timer(0, action.payload.every)
          .pipe(rx.exhaustMap(() => put(action, services).pipe(ended()))),
      ),
    },
  ],
  [
    'a poll whose pause is a placeholder',
    {
      epic: onSave((action, services) =>
        put(action, services).pipe(
          ended(),
          rx.delay(action.payload.pause),
          rx.map(() => action),
        ),
      ),
    },
  ],
])('passes %s', async (_, options) => {
  expect(await idsOf(options)).toEqual([]);
});

it.each<[string, Epic, string]>([
  [
    'pages that have a cursor',
    answering(({ cursor }) => (cursor ? save(cursor) : saved())),
    'as a last page does',
  ],
  [
    'pages that end when one is empty',
    answering(({ data }) => (data.items.length ? save(1) : saved())),
    'as a last page does',
  ],
  [
    'a job that is asked after until it is done',
    answering(({ job }) => (job.status === 'done' ? saved() : save(1))),
    'as a last page does',
  ],
  [
    'a long poll that goes by its own action',
    onSave((_, { api }) =>
      api.waitForNews().pipe(
        rx.map(() => save(1)),
        rx.catchError(() => [{ type: 'failed' }]),
      ),
    ),
    'long poll',
  ],
])('skips %s', (_, epic, reason) => expectSkipped({ epic }, reason));
