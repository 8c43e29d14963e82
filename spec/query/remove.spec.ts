import { loadQuery } from 'epic-runtime/query';
import { runList } from './set-up';

describe('remove', () => {
  it('has a watched entry go idle and be read afresh, and forgets an unwatched one', () => {
    const { runtime, list, loaded, shown } = runList();
    const { seen } = loaded('a');
    loaded('b', ['secret']).stop();
    loaded('c');
    runtime.dispatch(list.remove('a'));
    expect([seen.slice(2), shown('b')]).toEqual([['idle', 'pending…'], 'success secret']);
    runtime.dispatch(list.remove());
    expect(['b', 'c'].map(shown)).toEqual(['idle', 'pending…']);
    expect(JSON.stringify(runtime.getState())).not.toContain('secret');
  });

  it('forgets an error and the patches', () => {
    const { runtime, list, loaded, watch, write, writes, reads, shown } = runList();
    loaded('a').stop();
    write('a+y');
    watch('b').stop();
    reads.fail();
    runtime.dispatch(list.remove());
    writes.answer(null);
    expect(['a', 'b'].map(shown)).toEqual(['idle', 'idle']);
  });

  it('drops the answer of a read in flight, while loadQuery waits for the next', async () => {
    const { runtime, list, reads } = runList();
    const loading = loadQuery(runtime, list, 'a');
    runtime.dispatch(list.remove('a'));
    reads.answer(['old']);
    await Promise.resolve();
    reads.answer(['new']);
    expect(await loading).toEqual(['new']);
  });

  it("means nothing as an app's own action", () => {
    const { loaded, send, shown } = runList();
    loaded();
    send('list/remove');
    expect(shown()).toBe('success x');
  });
});
