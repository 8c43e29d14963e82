import { composeRuntimes, defineModule } from 'epic-runtime';
import { defineQuery, loadQuery, watchQuery } from 'epic-runtime/query';
import { createAsyncAction } from 'typesafe-actions';
import { listQuery, runList } from './set-up';

const cycle: Record<string, unknown> = {};
cycle.self = cycle;

describe("an input that isn't JSON data", () => {
  it.each([
    [{ since: new Date() }, 'input.since is an instance of Date'],
    [[1, undefined], 'input[1] is undefined'],
    [NaN, 'input is NaN'],
    [1n, 'input is a BigInt'],
    [() => 1, 'input is a function'],
    [cycle, 'input.self is a cycle'],
  ])('is refused by name wherever it is given: %#', async (value, cause) => {
    const { runtime, list, reads } = runList();
    runtime.add(list);
    const input = value as never;
    const message = `Expected the input of "list" to be JSON data, but ${cause}.`;
    const { watch, unwatch, refetch, cancel, request } = list;
    for (const creator of [watch, unwatch, refetch, cancel, request]) {
      expect(() => runtime.dispatch(creator(input))).toThrow(message);
    }
    expect(() => runtime.dispatch(list.put([], input))).toThrow(message);
    expect(() => list.entry(runtime.getState(), input)).toThrow(message);
    expect(() => watchQuery(runtime, list, input)).toThrow(message);
    await expect(loadQuery(runtime, list, input)).rejects.toThrow(message);
    await expect(runtime.request(list, input)).rejects.toThrow(message);
    expect(reads.calls).toEqual([]);
  });
});

describe('a wrong definition', () => {
  it.each([
    [{ staleTime: 1 }, 'a known field in the query "query", but got "staleTime"'],
    [{ concurrency: 'switch' }, '"concurrency"'],
    [{ staleAfter: -1 }, 'staleAfter to be 0 or more, but got -1'],
    [{ keepFor: '5m' }, 'keepFor to be 0 or more, but got "5m"'],
    [{ refetchEvery: 0 }, 'refetchEvery to be above 0'],
    [{ timeout: NaN }, 'timeout to be above 0'],
    [{ onFailure: 1 }, 'onFailure to be a function'],
    [{ work: undefined }, 'the work for "query/request" to be a function'],
    [{ name: '' }, 'a module with a name in defineQuery'],
  ])('is refused by name: %j', (fields, message) => {
    expect(() => defineQuery({ name: 'query', work: () => 1, ...fields } as never)).toThrow(
      message,
    );
  });

  it('is refused in withDefaults too', () => {
    expect(() => defineQuery.withDefaults({ gcTime: 1 } as never)).toThrow('"gcTime"');
  });

  const { list, append } = listQuery();
  it.each([
    ['a creator', append.request],
    ['a query', list],
    ['a module', defineModule({ name: 'module' })],
    ['a group of creators', createAsyncAction('a', 'b', 'c')()],
    ['a failed import', undefined],
  ])('has changedBy refuse %s', (_, write) => {
    expect(() => list.changedBy(write as never, (items) => items)).toThrow(
      'Expected a request from defineRequest in the changedBy of "list"',
    );
  });

  it('has changedBy and staleOn refuse their other arguments', () => {
    expect(() => list.changedBy(append, undefined as never)).toThrow('the patch in the changedBy');
    expect(() => list.changedBy(append, (all) => all, 1 as never)).toThrow(
      'the test in the changedBy',
    );
    expect(() => list.staleOn(append as never)).toThrow('creator in the staleOn of "list"');
    expect(() => list.staleOn('changed', 1 as never)).toThrow('the test in the staleOn');
  });
});

describe('watchQuery', () => {
  it('names a wrong runtime or query', () => {
    const { runtime, list, append } = runList();
    const composite = composeRuntimes({ runtime });
    expect(() => watchQuery(composite as never, list, 'a')).toThrow('not a composite');
    expect(() => watchQuery(list as never, runtime as never, 'a' as never)).toThrow(
      'Expected a runtime',
    );
    expect(() => watchQuery(runtime, append as never, 'a' as never)).toThrow(
      'a query from defineQuery in watchQuery',
    );
  });

  it('refuses a second query of the same name, such as the one that changedBy was called on', async () => {
    const { runtime, list, watch } = runList();
    watch();
    await expect(loadQuery(runtime, list.staleOn('other'), 'a')).rejects.toThrow(
      'one module named "list"',
    );
  });

  it('survives an unwatch too many', () => {
    const { runtime, list, loaded, watch, send, reads } = runList();
    loaded().stop();
    runtime.dispatch(list.unwatch('a'));
    watch();
    send('changed');
    expect(reads.calls).toHaveLength(2);
  });
});
