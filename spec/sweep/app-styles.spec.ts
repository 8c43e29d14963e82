/* eslint-disable @typescript-eslint/no-unsafe-call, @typescript-eslint/no-unsafe-member-access, @typescript-eslint/no-unsafe-return -- the apps are as loose as JavaScript ones */
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { createEntityAdapter, createSlice, type PayloadAction } from '@reduxjs/toolkit';
import { combineEpics, defineModule, defineReducer, defineRequest } from 'epic-runtime';
import { defineOutbox } from 'epic-runtime/persist';
import { defineQuery } from 'epic-runtime/query';
import { anyService, sweepRuntime } from 'epic-runtime/testing';
import { combineReducers, type Action } from 'redux';
import { ofType } from 'redux-observable';
import * as rx from 'rxjs';
import { createAsyncAction, isActionOf } from 'typesafe-actions';
import { loadNotes } from './imported-service';
import {
  ended,
  forgetful,
  idsOf,
  onSave,
  reducerOf,
  resultOf,
  sweep,
  type Epic,
  type Loose,
} from './set-up';

jest.mock('./imported-service', () =>
  jest.requireActual<{ anyService: typeof anyService }>('epic-runtime/testing').anyService('notes'),
);

describe('slices of Redux Toolkit', () => {
  interface User {
    id: string;
    name: string;
  }
  const adapter = createEntityAdapter<User>();
  const users = createSlice({
    name: 'users',
    initialState: adapter.getInitialState({
      isLoading: false,
      isDisabling: false,
      recent: [] as User[],
    }),
    reducers: {
      list: (state) => void (state.isLoading = true),
      listed(state, { payload }: PayloadAction<{ users: User[] }>) {
        adapter.setAll(state, payload.users);
        state.recent = payload.users;
        state.isLoading = false;
      },
      disable: (state, _: PayloadAction<User>) => void (state.isDisabling = true),
      disabled(state, { payload }: PayloadAction<User>) {
        adapter.upsertOne(state, payload);
        state.recent.push(payload);
        state.isDisabling = false;
      },
      refused: (state) => void (state.isLoading = false),
    },
  });
  const { list, listed, disable, disabled, refused } = users.actions;
  const listUsers: Epic = (action$, _, { client }) =>
    action$.pipe(
      rx.filter(list.match),
      rx.switchMap(() =>
        client.users.list().pipe(
          rx.map(listed),
          rx.catchError(() => [refused()]),
        ),
      ),
    );
  const disableUser: Epic = (action$, _, { client }) =>
    action$.pipe(
      rx.filter(disable.match),
      rx.concatMap(({ payload }) => client.users.disable(payload.id).then(disabled, refused)),
    );

  it('give the report that the manual shows', async () => {
    const epic: Epic = (action$, _, { api }) =>
      action$.pipe(
        rx.filter(disable.match),
        rx.mergeMap(({ payload }) =>
          api.users.disable(payload).then(disabled, () => ({ type: 'users/failed' })),
        ),
      );
    const { message } = await sweep({
      reducer: { users: users.reducer },
      epic,
      actions: [disable, disabled, refused],
      answer: () => ({ id: 'a' }),
    });
    const page = await readFile(path.join(__dirname, '../../docs/testing/sweep.md'), 'utf8');
    expect(page).toContain(`\`\`\`text\n${message!}\n\`\`\``);
  });

  it('have their one fault found, and the actions that make no call skipped', async () => {
    const { findings, skipped } = await sweep({
      reducer: combineReducers({ users: users.reducer }),
      epic: combineEpics(listUsers as never, disableUser as never),
      actions: Object.values(users.actions),
    });
    expect(findings).toMatchObject([
      {
        id: 'stuck users/disable users.isDisabling',
        epic: 'disableUser',
        call: { name: 'client.users.disable', args: ['payload1_id'] },
      },
    ]);
    expect(skipped).toEqual(
      [listed, disabled, refused].map(({ type }) => ({
        action: type,
        reason: 'It makes no call.',
      })),
    );
  });
});

it('sweeps the creators of typesafe-actions, with a root reducer whose state is no object', async () => {
  const login = createAsyncAction('login', 'loggedIn', 'refused')<
    { name: string },
    unknown,
    undefined
  >();
  const epic: Epic = (action$, _, { auth }) =>
    action$.pipe(
      rx.filter(isActionOf(login.request)),
      rx.switchMap(({ payload }) => auth.login(payload.name.trim().toLowerCase())),
      rx.map(login.success),
      rx.catchError(() => [login.failure()]),
    );
  const reducer = (count = 0, { type }: Action) => count + Number(type === 'login');
  expect(await idsOf({ reducer, epic, actions: [login.request] })).toEqual(['deaf login']);
});

it('sweeps an app that imports its service', async () => {
  const { findings } = await sweep({
    reducer: forgetful,
    epic: onSave(() => rx.from(loadNotes()).pipe(ended())),
    dependencies: undefined,
  });
  expect(findings).toMatchObject([{ rule: 'stuck', call: { name: 'notes.loadNotes' } }]);
});

it.each<[string, (payload: Loose) => boolean]>([
  ['a long enough string', (payload) => payload.length > 2],
  ['a field that is a string', (payload) => typeof payload.query === 'string'],
  ['a field that is an object', (payload) => typeof payload.user === 'object'],
])('finds a payload for an epic that wants %s', async (_, accepts) => {
  const epic: Epic = (action$, _, { api }) =>
    action$.pipe(
      ofType('save'),
      rx.filter(({ payload }) => accepts(payload)),
      rx.mergeMap(() => api.put().pipe(ended())),
    );
  expect(await idsOf({ epic, reducer: forgetful })).toEqual(['stuck save notes.isSaving']);
});

it("gives epics no dependencies where there are none, so that a parameter's default applies", async () => {
  const api = anyService<Loose>('api');
  const epic: Epic = (action$, state$, send = api.put) =>
    onSave(() => send().pipe(ended()))(action$, state$, {});
  expect(await idsOf({ epic, reducer: forgetful, dependencies: undefined })).toEqual([
    'stuck save notes.isSaving',
  ]);
});

it('sweeps an epic that takes its dependencies apart, though none are given', async () => {
  const epic: Epic = (action$, state$, { send = fetch }) =>
    onSave(() => rx.from(send('/notes')).pipe(ended()))(action$, state$, {});
  expect(await idsOf({ epic, reducer: forgetful, dependencies: undefined })).toEqual([
    'stuck save notes.isSaving',
  ]);
});

it('starts from preloadedState', async () => {
  const epic = onSave((_, { api }, state$) => (state$.value.notes.token ? api.put() : []));
  const options = {
    epic: ((...given) => epic(...given).pipe(ended())) satisfies Epic,
    reducer: reducerOf({}, {}),
  };
  expect(await idsOf({ ...options, preloadedState: { notes: { token: 't' } } })).toEqual([
    'deaf save',
  ]);
});

it('takes a failure that signs out and resets the state for no fault', async () => {
  expect(await idsOf({ reducer: forgetful, resetOn: ['failed'] })).toEqual([]);
});

describe('modules', () => {
  interface Services {
    api: {
      article(slug: string, signal: AbortSignal): Promise<{ likes: number }>;
      like(slug: string): Promise<void>;
    };
  }
  const like = defineRequest.withTypes<{ dependencies: Services }>()({
    name: 'like',
    key: (slug: string) => slug,
    retry: { count: 2, delay: 1000 },
    work: (slug: string, { dependencies }) => dependencies.api.like(slug),
  });
  const define = (refetchEvery = Infinity) =>
    defineQuery
      .withTypes<{ dependencies: Services }>()({
        name: 'article',
        refetchEvery,
        work: (slug: string, { dependencies, signal }) => dependencies.api.article(slug, signal),
      })
      .changedBy(like, ({ likes }) => ({ likes: likes + 1 }));

  it.each([Infinity, 10_000])(
    'of requests and queries are clean, with refetchEvery %d',
    async (every) => {
      const article = define(every);
      const actions = [like.request, article.watch, article.request, article.watch('rivers')];
      const result = await sweepRuntime({
        modules: [article, like],
        dependencies: anyService(),
        actions,
        writes: ({ name }) => name === 'api.like',
      });
      expect(result).toEqual({ findings: [], skipped: [] });
    },
  );

  it('are swept by the `watch` of a query whose input is an object', async () => {
    const messages = defineQuery.withTypes<{ dependencies: Loose }>()({
      name: 'messages',
      work: ({ room }: { room: string }, { dependencies }): Promise<unknown> =>
        dependencies.api.messages(room.toLowerCase()),
    });
    const options = { modules: [messages], dependencies: anyService(), actions: [messages.watch] };
    expect(await sweepRuntime(options)).toEqual({ findings: [], skipped: [] });
  });

  it('are clean behind an outbox, and by the type of their request', async () => {
    const post = defineRequest.withTypes<{ dependencies: Services }>()({
      name: 'post',
      work: (slug: string, { dependencies }) => dependencies.api.like(slug),
    });
    const outbox = defineOutbox({ requests: [post], version: 1 });
    const result = await sweepRuntime({
      modules: [outbox, like],
      dependencies: anyService(),
      actions: [post.request, 'like/request'],
      writes: () => true,
    });
    expect(result).toEqual({ findings: [], skipped: [] });
  });

  it('have a flag of their own found, beside a query', async () => {
    const article = define();
    const page = defineModule({
      name: 'page',
      requires: [article, like],
      reducer: defineReducer({ isOpening: false })
        .handleAction(article.watch, () => ({ isOpening: true }))
        .handleAction(article.success, () => ({ isOpening: false })),
    });
    const { findings } = await resultOf({
      modules: [page],
      dependencies: anyService(),
      actions: [article.watch],
    });
    expect(findings.map(({ id }) => id)).toEqual(['stuck article/watch page.isOpening']);
  });
});
