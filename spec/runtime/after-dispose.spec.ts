import { createAsyncThunk } from '@reduxjs/toolkit';
import { composeRuntimes, createRuntime, epicPosition } from 'epic-runtime';
import type { Middleware, MiddlewareAPI } from 'redux';
import { thunk } from 'redux-thunk';
import { act, log, settle } from '../support/fixtures';

function capturingApi() {
  const seen = {} as { api: MiddlewareAPI };
  const middleware: Middleware = (api) => ((seen.api = api), (next) => next);
  return { seen, middleware };
}

it("drops what middleware dispatches, and still throws at the app's own dispatch", () => {
  const { seen, middleware } = capturingApi();
  const runtime = createRuntime({ modules: [log], middleware: [middleware] });
  runtime.dispose();
  expect(seen.api.dispatch(act('late'))).toEqual(act('late'));
  expect(runtime.getState().log).toEqual([]);
  expect(() => runtime.dispatch(act('late'))).toThrow(/disposed/);
});

it("drops it in a composite too, whose members don't get it", () => {
  const { seen, middleware } = capturingApi();
  const member = createRuntime({ modules: [log] });
  composeRuntimes({ member }, { middleware: [middleware] }).dispose();
  seen.api.dispatch(act('late'));
  expect(member.getState().log).toEqual([]);
});

it('lets a thunk in flight finish', async () => {
  const runtime = createRuntime({ modules: [log], middleware: [thunk] });
  const loading = runtime.dispatch(createAsyncThunk('load', () => settle().then(() => 1))());
  runtime.dispose();
  await expect(loading.unwrap()).resolves.toBe(1);
});

it('runs no further thunk, and gives its caller nothing to stumble over', async () => {
  const [work, after] = [jest.fn(), jest.fn()];
  const next = createAsyncThunk('next', work);
  const runtime = createRuntime({ modules: [], middleware: [thunk] });
  const dispatch = runtime.dispatch(
    (given: typeof runtime.dispatch) => given as unknown,
  ) as typeof runtime.dispatch;
  runtime.dispose();
  dispatch(next(0)).then(after, after);
  dispatch(next(0)).unwrap().then(after, after);
  dispatch(next(0)).abort();
  await settle();
  expect([work.mock.calls, after.mock.calls]).toEqual([[], []]);
});

it("gives middleware an API that has only Redux's keys", () => {
  const { seen, middleware } = capturingApi();
  createRuntime({ modules: [], middleware: [middleware] });
  expect(Reflect.ownKeys(seen.api)).toEqual(['dispatch', 'getState']);
});

it.each(['dispatch', 'getState'])(
  'lets a wrapper give epicPosition an API with another %s',
  (name) => {
    const wrapped: Middleware = (api) => epicPosition({ ...api, [name]: jest.fn() });
    expect(() => createRuntime({ modules: [], middleware: [wrapped] })).not.toThrow();
  },
);
