/* eslint-disable @typescript-eslint/no-unsafe-call, @typescript-eslint/no-unsafe-member-access, @typescript-eslint/no-unsafe-return -- the apps are as loose as JavaScript ones */
import { defineModule } from 'epic-runtime';
import { anyService } from 'epic-runtime/testing';
import { combineEpics } from 'redux-observable';
import { withExtraArgument } from 'redux-thunk';
import * as rx from 'rxjs';
import { createAction } from 'typesafe-actions';
import {
  careful,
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
  way,
  type Epic,
  type Loose,
  type Options,
} from './set-up';

const careless = onSave((action, services) => put(action, services).pipe(rx.map(saved)));
const reading = (describe: (error: Loose) => unknown) =>
  onSave((action, services) => put(action, services).pipe(ended(describe)));
const catching = (handle: (error: Loose, action: Loose, services: Loose, state$: Loose) => Loose) =>
  onSave((action, services, state$) =>
    put(action, services).pipe(
      rx.map(saved),
      rx.catchError((error) => handle(error, action, services, state$)),
    ),
  );
const emitting = (output: (action: Loose) => unknown) =>
  combineEpics<Loose>(
    careful,
    onSave((action) => [output(action)]),
  );

it.each<[string, Options]>([
  ['no catchError', { epic: careless }],
  [
    'an async epic with no try',
    { epic: onSave(async (action, services) => saved(await (put(action, services) as Loose))) },
  ],
  [
    'a handler that reads the response of an error',
    { epic: reading((error) => error.response.data.message) },
  ],
  ['a catchError that returns an action', { epic: catching((error) => failed(error)) }],
  ['a catchError that returns nothing', { epic: catching(() => undefined) }],
  [
    'a misspelt creator in the handler',
    { epic: catching(() => rx.of(({ failed } as Loose).falied())) },
  ],
  ['a handler that emits the error itself', { epic: catching((error) => rx.of(error)) }],
  [
    'a second call that is outside the catchError',
    {
      epic: onSave((action, services) =>
        put(action, services).pipe(
          ended(),
          rx.mergeMap(() => services.api.list().pipe(rx.map(saved))),
        ),
      ),
    },
  ],
  [
    'a Promise that nobody catches',
    { epic: onSave((_, { api }) => (api.log().then(() => 1), [])) },
  ],
  [
    'a subscription with no error handler',
    { epic: onSave((_, { api }) => (api.log().subscribe(), [])) },
  ],
  [
    'no catchError, beside a reducer that throws on a placeholder',
    { epic: careless, reducer: reducerOf({}, { saved: (_, state) => state.byId.first }) },
  ],
  ['an epic that emits undefined', { epic: emitting(() => undefined) }],
  [
    'an epic that emits undefined after it has used the payload',
    { epic: emitting(({ payload }) => void String(payload.token)) },
  ],
  ['an epic that emits a list of actions', { epic: emitting(() => [saved(), saved()]) }],
  ['an epic that emits a Promise', { epic: emitting(() => Promise.resolve(saved())) }],
  [
    'a service with errors in its answer, which `error` says can fail',
    {
      epic: onSave(async (_, { api }) => ((await api.put()).error ? failed() : saved())),
      error: () => new Error(),
    },
  ],
])('finds %s', async (_, options) => {
  expect(await idsOf(options)).toEqual(['crash save']);
});

// The sweep can neither change nor see the actions that go through the app's own store.
it.each<[string, Options, string]>([
  [
    'a reducer that expects more of the failure action',
    { reducer: reducerOf({}, { failed: ({ payload }) => ({ error: payload.message }) }) },
    'it throws TypeError',
  ],
  ['an epic that emits a creator', { epic: emitting(() => createAction('done')()) }, 'no action'],
])(`${way.isOwnStore ? 'skips' : 'finds'} %s`, async (_, options, reason) => {
  if (way.isOwnStore) await expectSkipped(options, reason);
  else expect(await idsOf(options)).toEqual(['crash save']);
});

it.each<[string, Options]>([
  ['a catchError around the call', {}],
  [
    'a handler that checks for a response',
    { epic: reading((error) => error.response?.data ?? error.message) },
  ],
  [
    'a handler that reads what the real error has',
    { epic: reading((error) => error.problems[0]), error: () => ({ problems: ['Late'] }) },
  ],
  [
    'a callback in the payload',
    { epic: catching((error, { payload }) => (payload.whenRefused(error), rx.of(failed()))) },
  ],
  [
    'a callback on the action',
    { epic: catching((error, action) => (action.meta.reject(error), rx.of(failed()))) },
  ],
  [
    "a callback that is a creator's second argument",
    {
      actions: [(id: unknown, report: unknown) => ({ type: 'save', id, report })],
      epic: catching((error, { report }) => (report(error), rx.of(failed()))),
    },
  ],
  [
    'a report of the failure, which succeeds',
    { epic: catching((_, __, { api }) => api.report().pipe(rx.map(failed))) },
  ],
  [
    'a rejection that is caught later',
    {
      epic: onSave(async (_, { api }) => {
        const early = api.put().then(saved);
        await new Promise((resolve) => setTimeout(resolve, 1000));
        return early.catch(failed);
      }),
    },
  ],
  [
    'a start-up call with no catchError, which is not the action’s',
    {
      epic: combineEpics<Loose>(careful, (_: unknown, __: unknown, { api }: Loose) =>
        api.me().pipe(rx.map(saved)),
      ),
    },
  ],
  [
    'a background poll with no catchError',
    {
      epic: combineEpics<Loose>(careful, (_: unknown, __: unknown, { api }: Loose) =>
        rx.interval(1000).pipe(
          rx.mergeMap(() => api.ping()),
          rx.ignoreElements(),
        ),
      ),
    },
  ],
  [
    'a thunk, with its middleware',
    { epic: emitting(() => () => undefined), middleware: [withExtraArgument(0)] },
  ],
])('passes %s', async (_, options) => {
  expect(await idsOf(options)).toEqual([]);
});

it.each<[string, Options, string]>([
  [
    "a handler that reads what ajax's errors always have",
    { epic: reading((error) => error.xhr.response) },
    'the usual clients',
  ],
  [
    "a handler that reads what Apollo's errors always have",
    { epic: reading((error) => error.graphQLErrors.length) },
    'the usual clients',
  ],
  [
    'a rollback of an item that the empty state lacks',
    {
      reducer: reducerOf(
        { items: [] },
        { failed: (_, { items }) => ({ title: items.find(Boolean).title }) },
      ),
    },
    'may need a state',
  ],
  [
    'a handler that needs a signed-in user',
    { epic: catching((_, __, ___, state$) => rx.of(failed(state$.value.notes.user.id))) },
    'may need a state',
  ],
  [
    'a handler that needs a dependency which was left out',
    {
      epic: catching((error, _, { logger }) => logger.warn(error)),
      dependencies: { api: anyService() },
    },
    'or a dependency',
  ],
  [
    "a handler that needs a browser's global",
    { epic: catching(() => (alert('Failed'), [])) },
    'in a browser',
  ],
  [
    "a handler that passes on all but the app's own class of errors",
    {
      epic: catching((error) =>
        error instanceof URIError ? [failed()] : rx.throwError(() => error),
      ),
    },
    'real errors',
  ],
  [
    'a throw with no failure',
    { reducer: reducerOf({}, { saved: (_, state) => state.byId.first }) },
    'a placeholder may be to blame',
  ],
  ['an output that may be a thunk', { epic: emitting(() => () => undefined) }, 'may be a thunk'],
  [
    'an output that was in the payload',
    { epic: emitting(({ payload }) => payload.next) },
    'came from a placeholder',
  ],
  [
    'an answer that is emitted as it is',
    { epic: onSave((action, services) => put(action, services).pipe(rx.catchError(() => []))) },
    'came from a placeholder',
  ],
  [
    'a switch on the payload',
    { epic: emitting(({ payload }) => (payload === 'on' ? saved() : undefined)) },
    'none of its cases',
  ],
  [
    'a switch on a field',
    { epic: emitting(({ payload }) => (payload.kind === 'on' ? saved() : undefined)) },
    'none of its cases',
  ],
  [
    'a service that tells of a failure in its answer',
    { epic: onSave(async (_, { api }) => ((await api.put()).error ? failed() : saved())) },
    'looks for an error in its answer',
  ],
  ['a service that answers with actions', { epic: onSave(put) }, 'emits its answer as an action'],
])('skips %s', (_, options, reason) => expectSkipped(options, reason));

it("doesn't blame an action for the start-up calls of an epic that its throw restarts", async () => {
  const startUp: Epic = (_, __, { api }) => api.me().pipe(rx.map(saved));
  const epic = combineEpics<Loose>(
    startUp,
    onSave((_, __, state$) => state$.value.no.such),
  );
  await expectSkipped({ epic }, 'a placeholder may be to blame');
});

itInRuntime('names the call, the epic and the error', async () => {
  const error = new Error('Offline');
  const modules = [defineModule({ name: 'saver', epics: { saveNote: careless as never } })];
  const { findings } = await sweep({ modules, epic: () => rx.NEVER, error: () => error });
  expect(findings).toEqual([
    expect.objectContaining({
      rule: 'crash',
      action: 'save',
      call: { name: 'api.put', args: ['payload1'] },
      epic: 'saveNote',
      error,
    }),
  ]);
});

it("doesn't blame the error's fields when a handler calls a function that isn't there", async () => {
  const helpers = {} as { describe: () => string };
  const epic = onSave((action, services) =>
    put(action, services).pipe(ended(() => helpers.describe())),
  );
  const { message } = await sweep({ epic });
  expect(message).toContain("The handler calls something that isn't a function");
});
