import { compileFunction } from 'node:vm';
import { createRuntime, defineModule, type Module } from 'epic-runtime';
import { expectRuntime, toMarbles } from 'epic-runtime/testing';
import type { Action, Dispatch, Middleware } from 'redux';
import { thunk } from 'redux-thunk';
import { act, answer, collect, inVirtualTime } from '../../support/fixtures';

const audit: Middleware = (api) => (next) => (action) => {
  const { type } = action as Action;
  if (type === 'instead') return api.dispatch(act('audit'));
  if (type === 'before') api.dispatch(act('audit'));
  const result = next(action);
  if (type === 'after') api.dispatch(act('audit'));
  return result;
};
const epics = { send: answer('audit', 'sent'), relay: answer('relay', 'before') };

function recordAndReplay(modules: Module[], middleware: Middleware[], action: unknown) {
  const trace = inVirtualTime(({ hot, flush }) => {
    const runtime = createRuntime({ modules, middleware, dependencies: {} });
    const entries = collect(runtime.trace$);
    hot('a--a', { a: action as Action }).subscribe(runtime.dispatch);
    flush();
    return entries;
  });
  expect(trace.filter((entry) => entry.action.type === 'sent')).toHaveLength(2);
  const replay = compileFunction(toMarbles(trace), ['expectRuntime', 'modules', 'dependencies']);
  (replay as (...values: unknown[]) => void)(expectRuntime, modules, {});
}

describe.each([
  ['after an action', act('after')],
  ['before an action', act('before')],
  ["before an epic's action", act('relay')],
  ['in place of an action', act('instead')],
  ['from a thunk', (dispatch: Dispatch) => dispatch(act('audit'))],
])('what middleware dispatched %s comes once in the replay', (_, action) => {
  it("if it is a module's", () => {
    recordAndReplay([defineModule({ name: 'm', middleware: [thunk, audit], epics })], [], action);
  });

  it("if it is the runtime's", () => {
    recordAndReplay([defineModule({ name: 'm', epics })], [thunk, audit], action);
  });
});
