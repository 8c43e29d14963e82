import { createRuntime, defineModule, type Module } from 'epic-runtime';
import { act, counter } from '../support/fixtures';

const page = (...requires: Module[]) => defineModule({ name: 'page', requires });

describe('replace', () => {
  it('brings the new versions of the modules that the old one required, at any depth', () => {
    const list = (count: Module) => defineModule({ name: 'list', requires: [count] });
    const runtime = createRuntime({ modules: [] });
    const handle = runtime.add(page(list(counter('count', 'a'))));
    runtime.dispatch(act('a'));
    runtime.replace(page(list(counter('count', 'b'))));
    for (const type of ['a', 'b']) runtime.dispatch(act(type));
    handle.release();
    runtime.dispatch(act('b'));
    expect(runtime.getState()).toEqual({ count: 2 });
  });

  it('still refuses a new requirement whose name is taken', () => {
    const runtime = createRuntime({ modules: [page(), counter('count', 'a')] });
    expect(() => runtime.replace(page(counter('count', 'b')))).toThrow('one module named "count"');
  });
});
