import { createRuntime, defineModule, defineRequest, type Module } from 'epic-runtime';
import { runInThisContext } from 'node:vm';
import { act, counter } from '../support/fixtures';

const BEFORE_LOAD = `?t=${Math.floor(performance.timeOrigin) - 1000}`;
const SINCE_LOAD = `?t=${Date.now() + 1000}`;

/** Defines a module as a file at that address of a development server would. */
function from(file: string, define: () => unknown = () => counter('count', 'a')): Module {
  const filename = `http://localhost:5173/${file}`;
  return (runInThisContext('(define) => define()', { filename }) as (given: unknown) => Module)(
    define,
  );
}

const page = (required: Module) => defineModule({ name: 'page', requires: [required] });

describe('a file that Vite runs under two addresses', () => {
  it('gives one module to a new runtime', () => {
    const runtime = createRuntime({
      modules: [from('count.ts'), page(from(`count.ts${BEFORE_LOAD}`))],
    });
    runtime.dispatch(act('a'));
    expect(runtime.getState()).toEqual({ count: 1 });
  });

  it("doesn't abort a request when the second copy is added", () => {
    const signals: AbortSignal[] = [];
    const define = () =>
      defineRequest({
        name: 'load',
        work: (_: undefined, { signal }) => new Promise(() => signals.push(signal)),
      });
    const runtime = createRuntime({ modules: [from('load.ts', define)] });
    runtime.dispatch(act('load/request'));
    runtime.add(page(from(`load.ts${BEFORE_LOAD}`, define))).release();
    expect(signals.map(({ aborted }) => aborted)).toEqual([false]);
  });

  it('gives way to a copy that was edited while the page is open', () => {
    const runtime = createRuntime({ modules: [from('count.ts')] });
    runtime.add(from(`count.ts${SINCE_LOAD}`, () => counter('count', 'b')));
    runtime.dispatch(act('b'));
    expect(runtime.getState()).toEqual({ count: 1 });
  });
});

it.each([
  ['two files', 'count.ts', `other.ts${BEFORE_LOAD}`],
  ['one run of a file', `count.ts${BEFORE_LOAD}`, `count.ts${BEFORE_LOAD}`],
])('two modules of one name from %s are still refused', (_, first, second) => {
  expect(() => createRuntime({ modules: [from(first), from(second)] })).toThrow('two different');
  expect(() => createRuntime({ modules: [from(first)] }).add(from(second))).toThrow(
    'two different',
  );
});
