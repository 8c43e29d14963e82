import { ofType, defineModule } from 'epic-runtime';
import { defineQuery, loadQuery, watchQuery } from 'epic-runtime/query';
import { mergeMap } from 'rxjs';
import { collect } from '../support/fixtures';
import { serve } from '../support/http-server';
import { DOWN, manualWork, outcomeOf, runList, runtimeWith } from './set-up';

describe('loadQuery', () => {
  it('reads, resolves with the data and unwatches, and takes no read while that is fresh', async () => {
    const { runtime, list, reads, send } = runList();
    const loading = loadQuery(runtime, list, 'a');
    reads.answer(['x']);
    expect([await loading, await loadQuery(runtime, list, 'a')]).toEqual([['x'], ['x']]);
    send('changed');
    expect(reads.calls).toHaveLength(1);
  });

  it("waits for the read of a stale entry, and rejects with the entry's error", async () => {
    const { runtime, list, loaded, reads } = runList({ staleAfter: 0 });
    loaded();
    const loading = loadQuery(runtime, list, 'a');
    await Promise.resolve();
    reads.fail();
    await expect(loading).rejects.toEqual(DOWN);
  });

  it('gets the data while something refetches it, and while a component that shares it leaves', async () => {
    const { runtime, list, watch, reads } = runList();
    const component = watch();
    const loading = loadQuery(runtime, list, 'a');
    runtime.dispatch(list.refetch('a'));
    component.stop();
    reads.answer(['x']);
    expect(await loading).toEqual(['x']);
  });

  it('reads back a write that ended before it was called', async () => {
    const { runtime, list, watch, write, writes, reads } = runList();
    watch();
    write('a+y');
    writes.answer(null);
    const loading = loadQuery(runtime, list, 'a');
    reads.answer(['x']);
    await Promise.resolve();
    reads.answer(['x', 'y']);
    expect(await loading).toEqual(['x', 'y']);
  });

  it('resolves with patched data, without waiting for the write', async () => {
    const { runtime, list, loaded, write } = runList({ staleAfter: 0 });
    loaded();
    write('a+y');
    expect(await loadQuery(runtime, list, 'a')).toEqual(['x', 'y']);
  });

  it.each(['signedOut', 'list/cancel', 'dispose'])('is aborted by %s', async (type) => {
    const { runtime, list, send } = runList();
    const loading = loadQuery(runtime, list, 'a');
    await Promise.resolve();
    if (type === 'dispose') runtime.dispose();
    else send(type);
    expect(await outcomeOf(loading)).toBe('AbortError');
  });

  it('is aborted by a reset during a refetch, but keeps the data if that is cancelled', async () => {
    const { runtime, list, loaded, send } = runList({ staleAfter: 0 });
    loaded().stop();
    const outcomes = [];
    for (const type of ['list/cancel', 'signedOut']) {
      const loading = loadQuery(runtime, list, 'a');
      send(type);
      outcomes.push(await outcomeOf(loading));
    }
    expect(outcomes).toEqual([['x'], 'AbortError']);
  });

  it('is aborted in a disposed runtime, where watching completes and unwatching is safe', async () => {
    const { runtime, list, watch, reports } = runList();
    const complete = jest.fn();
    const { stop } = watch();
    watchQuery(runtime, list, 'a').subscribe({ complete });
    runtime.dispose();
    stop();
    watchQuery(runtime, list, 'b').subscribe({ complete });
    expect(await outcomeOf(loadQuery(runtime, list, 'a'))).toBe('AbortError');
    expect([complete.mock.calls.length, reports]).toEqual([2, []]);
  });

  it('works from inside an epic, where the read is still queued', async () => {
    const { runtime, list, reads } = runList();
    runtime.add(
      defineModule({
        name: 'router',
        epic: (action$) =>
          action$.pipe(
            ofType('opened'),
            mergeMap(async () => ({ type: (await loadQuery(runtime, list, 'a')).join() })),
          ),
      }),
    );
    const answered = new Promise((resolve) => runtime.action$.pipe(ofType('x')).subscribe(resolve));
    runtime.dispatch({ type: 'opened' });
    await Promise.resolve();
    reads.answer(['x']);
    expect(await answered).toEqual({ type: 'x' });
  });

  it('reads from a real server, once for several callers', async () => {
    const paths: unknown[] = [];
    const server = await serve(({ url }, response) => response.end(String(paths.push(url))));
    const text = defineQuery({
      name: 'text',
      work: async (path: string, { signal }) => (await fetch(server.url + path, { signal })).text(),
    });
    const { runtime } = runtimeWith();
    const texts = await Promise.all([1, 2, 3].map(() => loadQuery(runtime, text, '/a')));
    await server.close();
    expect([texts, paths]).toEqual([['1', '1', '1'], ['/a']]);
  });
});

describe('loadQuery with allowStale', () => {
  const allowStale = true;

  it('gives stale data at once, also after a failure and during a write, and the read goes on', async () => {
    const { runtime, list, loaded, write, reads } = runList({ staleAfter: 0 });
    loaded().stop();
    const load = () => loadQuery(runtime, list, 'a', { allowStale });
    expect([await load(), reads.calls.length]).toEqual([['x'], 2]);
    reads.fail();
    expect(await load()).toEqual(['x']);
    write('a+y');
    expect(await load()).toEqual(['x', 'y']);
  });

  it.each(['no data', 'expired data'])('waits for the read of an entry with %s', async (what) => {
    const { runtime, list, loaded, reads } = runList({ keepFor: 0 });
    if (what === 'expired data') loaded().stop();
    const loading = loadQuery(runtime, list, 'a', { allowStale });
    await Promise.resolve();
    reads.answer(['new']);
    expect(await loading).toEqual(['new']);
  });
});

describe('loadQuery with rethrow', () => {
  it.each([new Response(null, { status: 404 }), 'text', undefined])(
    'rejects each caller with what the work threw, and leaves the entry plain: %p',
    async (thrown) => {
      const page = defineQuery({ name: 'page', work: () => Promise.reject(thrown) });
      const { runtime } = runtimeWith();
      const errors = await Promise.all(
        [true, true, false].map((rethrow) =>
          loadQuery(runtime, page, undefined, { rethrow }).catch((error: unknown) => error),
        ),
      );
      const { error } = page.entry(runtime.getState());
      expect(errors.map((each) => each === thrown)).toEqual([true, true, false]);
      expect([errors[2], error?.name]).toEqual([error, 'Error']);
    },
  );

  it("gives each entry's own error, also of work that throws at once", async () => {
    const page = defineQuery({
      name: 'page',
      work(n: number) {
        throw new Error(String(n));
      },
      mapError: () => 'mapped',
    });
    const { runtime } = runtimeWith();
    const loads = [1, 2].map((n) => loadQuery(runtime, page, n, { rethrow: true }).catch(String));
    expect(await Promise.all(loads)).toEqual(['Error: 1', 'Error: 2']);
  });

  it('refuses a misspelt option', async () => {
    const { runtime, list } = runList();
    await expect(loadQuery(runtime, list, 'a', { rethrows: true } as never)).rejects.toThrow(
      'the options of loadQuery, but got "rethrows"',
    );
  });
});

describe("a read that needs another's data", () => {
  it.each(['missing', 'being read', 'loaded'])('gets it when that is %s', async (situation) => {
    const users = manualWork<undefined, string>();
    const user = defineQuery({ name: 'user', work: users.work });
    const greeting = defineQuery({
      name: 'greeting',
      requires: [user],
      work: async (_: undefined, { state$, request }) =>
        `Hello, ${user.entry(state$.value).data ?? (await request(user))}`,
    });
    const { runtime } = runtimeWith();
    if (situation !== 'missing') collect(watchQuery(runtime, user));
    if (situation === 'loaded') users.answer('you');
    const loading = loadQuery(runtime, greeting);
    if (situation !== 'loaded') users.answer('you');
    expect([await loading, users.calls.length]).toEqual(['Hello, you', 1]);
  });
});
