import { createApi, fakeBaseQuery } from '@reduxjs/toolkit/query';
import { createRuntime, defineModule, defineRequest, type Module } from 'epic-runtime';
import { thunk } from 'redux-thunk';
import { NEVER } from 'rxjs';
import { manualRequest, outcomeOf } from '../request/set-up';
import {
  act,
  answer,
  collectTypes,
  counter,
  fail,
  logReducer,
  settle,
  start,
} from '../support/fixtures';
import { tableSizes } from '../support/internals';

const slicesOf = (runtime: { getState(): object }) => Object.keys(runtime.getState()).sort();

describe("'stay'", () => {
  it('keeps a module running after its last release, with what it requires', () => {
    const { runtime } = start([]);
    const requires = [counter('pongs', 'pong')];
    const game = defineModule({
      name: 'game',
      requires,
      epic: answer('ping', 'pong'),
      onRelease: 'stay',
    });
    runtime.add(game).release({ dropState: true });
    runtime.add(game).release();
    runtime.dispatch(act('ping'));
    expect(runtime.getState()).toEqual({ pongs: 1 });
  });

  it("lets a request's write finish after the page that required it has gone", async () => {
    const save = defineRequest({
      name: 'save',
      onRelease: 'stay',
      work: () => settle().then(() => 'saved'),
    });
    const { runtime } = start([]);
    const page = runtime.add(defineModule({ name: 'page', requires: [save], onRelease: 'forget' }));
    const saving = runtime.request(save);
    page.release();
    await expect(saving).resolves.toBe('saved');
    expect(runtime.getState()).toEqual({ save: { status: 'success', error: null } });
  });

  it('ends with dispose', async () => {
    const save = defineRequest({ name: 'save', onRelease: 'stay', work: () => NEVER });
    const { runtime } = start([]);
    runtime.add(save).release();
    const saving = outcomeOf(runtime.request(save));
    runtime.dispose();
    expect(await saving).toBe('AbortError');
  });

  it("keeps RTK Query's cache right through a release, and empty after a sign-out", async () => {
    let title = 'first';
    const api = createApi({
      baseQuery: fakeBaseQuery(),
      tagTypes: ['Title'],
      endpoints: (build) => ({
        title: build.query<string, null>({
          providesTags: ['Title'],
          queryFn: () => ({ data: title }),
        }),
        save: build.mutation<string, string>({
          invalidatesTags: ['Title'],
          queryFn: (text) => settle().then(() => ({ data: (title = text) })),
        }),
      }),
    });
    const { reducerPath: name, reducer, middleware } = api;
    const module = defineModule({ name, reducer, middleware: [middleware], onRelease: 'stay' });
    const runtime = createRuntime({ modules: [], middleware: [thunk], resetOn: ['out'] });
    const shown = () => api.endpoints.title.select(null)(runtime.getState() as never).data;

    const visit = runtime.add(module);
    await runtime.dispatch(api.endpoints.title.initiate(null));
    const saving = runtime.dispatch(api.endpoints.save.initiate('second'));
    visit.release();
    await saving;
    await settle();
    expect(shown()).toBe('second');

    const late = runtime.dispatch(api.endpoints.save.initiate('private'));
    runtime.dispatch(act('out'));
    await late;
    expect(JSON.stringify(runtime.getState())).not.toMatch(/second|private|pending/);
    runtime.dispatch(api.util.resetApiState());
  });
});

describe("'forget'", () => {
  const widget = (name: string, requires: Module[] = []) =>
    defineModule({ name, reducer: logReducer, requires, onRelease: 'forget' });

  it('discards the slice with the last holder, and leaves nothing in the tables', () => {
    const { runtime } = start([]);
    const before = tableSizes(runtime);
    const list = widget('list', [manualRequest().job]);
    const [one, two] = [runtime.add(list), runtime.add(list)];
    one.release();
    expect(slicesOf(runtime)).toEqual(['job', 'list']);
    two.release();
    expect([runtime.getState(), tableSizes(runtime)]).toEqual([{}, before]);
  });

  it('does so when the module goes with another that required it', () => {
    const { runtime } = start([]);
    runtime
      .add(defineModule({ name: 'page', reducer: logReducer, requires: [widget('list')] }))
      .release();
    expect(slicesOf(runtime)).toEqual(['page']);
  });

  it('keeps the slice through a hot reload', () => {
    const { runtime } = start([]);
    runtime.add(widget('list'));
    runtime.dispatch(act('a'));
    runtime.replace(widget('list'));
    expect(runtime.getState()).toEqual({ list: ['a'] });
  });

  it('works on a request, whose abort is still heard', () => {
    const save = defineRequest({ name: 'save', onRelease: 'forget', work: () => NEVER });
    const { runtime } = start([]);
    const types = collectTypes(runtime.action$);
    const { release } = runtime.add(save);
    runtime.dispatch(save.request());
    release();
    expect([runtime.getState(), types]).toEqual([{}, ['save/request', 'save/aborted']]);
  });
});

it("drops the statuses of the requests that stop with a module's state, and no other slice", () => {
  const request = (name: string) => defineRequest({ name, work: () => fail('no') });
  const [save, deep, shared] = [request('save'), request('deep'), request('shared')];
  const draft = defineModule({ name: 'draft', reducer: logReducer, requires: [deep] });
  const form = defineModule({ name: 'form', reducer: logReducer, requires: [save, draft, shared] });
  const { runtime } = start([shared]);
  runtime.add(form).release({ dropState: true });
  expect(slicesOf(runtime)).toEqual(['draft', 'shared']);
});

it.each([
  () => defineModule({ name: 'a', onRelease: 'keep' as never }),
  () => defineRequest({ name: 'a', work: () => 1, onRelease: true as never }),
])('refuses another value by name: %#', (define) => {
  expect(define).toThrow(/onRelease to be stop, stay or forget, but got/);
});
