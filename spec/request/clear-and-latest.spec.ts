import { createRuntime, defineModule } from 'epic-runtime';
import { createAction } from 'typesafe-actions';
import { manualRequest, outcomeOf, runRequest } from './set-up';

describe('clear', () => {
  const IDLE = { status: 'idle', error: null };
  const keyed = () => {
    const run = runRequest({ key: (input) => input });
    run.ask('a', 'b');
    run.reject('a');
    run.reject('b');
    return { ...run, slice: () => run.runtime.getState().job };
  };

  it.each(['reject', 'finish'] as const)('forgets the last ending after %s', (end) => {
    const run = runRequest();
    run.ask('a');
    run[end]('a');
    run.runtime.dispatch(run.job.clear());
    expect(run.runtime.getState().job).toEqual(IDLE);
  });

  it('leaves what is pending, which ends as usual', () => {
    const { runtime, job, ask, finish, status } = runRequest();
    ask('a', 'b');
    const before = runtime.getState();
    runtime.dispatch(job.clear());
    expect(runtime.getState()).toBe(before);
    finish('a');
    expect(status()).toBe('pending');
    finish('b');
    expect(status()).toBe('success');
  });

  it("forgets one key's failure, and the whole status only if that was the last", () => {
    const { runtime, job, slice } = keyed();
    runtime.dispatch(job.clear('a'));
    expect([slice().error?.message, Object.keys(slice().byKey)]).toEqual(['no b', ['b']]);
    runtime.dispatch(job.clear('b'));
    expect(slice()).toEqual({ ...IDLE, byKey: {} });
  });

  it('forgets the failures of all keys without an input, but no pending key', () => {
    const { runtime, job, ask, finish, slice } = keyed();
    ask('c');
    runtime.dispatch(job.clear('c'));
    runtime.dispatch(job.clear());
    expect(slice()).toMatchObject({ status: 'pending', byKey: { c: { status: 'pending' } } });
    finish('c');
    expect(slice()).toEqual({ status: 'success', error: null, byKey: {} });
  });

  it("doesn't get in the way of an app's own action of that type", () => {
    const { job, reject } = manualRequest();
    const own = createAction('job/clear')();
    const onError = jest.fn();
    const runtime = createRuntime({
      modules: [job, defineModule({ name: 'form', actions: { own } })],
      onError,
    });
    runtime.dispatch(job.request('a'));
    reject('a');
    runtime.dispatch(own());
    expect([runtime.getState().job.status, onError.mock.calls]).toEqual(['failure', []]);
  });
});

describe("concurrency: 'latest'", () => {
  it('lets the running request finish, and then runs only the newest', async () => {
    const { runtime, job, ask, finish, started, seen } = runRequest({ concurrency: 'latest' });
    ask('a');
    const skipped = outcomeOf(runtime.request(job, 'b'));
    ask('c', 'd');
    expect(started()).toEqual(['a']);
    finish('a');
    finish('d');
    expect([started(), await skipped]).toEqual([['a', 'd'], 'AbortError']);
    expect(seen().filter((each) => !each.startsWith('request'))).toEqual([
      'aborted b',
      'aborted c',
      'success a',
      'success d',
    ]);
  });

  it('goes on after a failure, and treats each key alone', () => {
    const { ask, reject, started } = runRequest({
      concurrency: 'latest',
      key: (input) => input[0]!,
    });
    ask('a1', 'b1', 'a2', 'b2', 'a3');
    reject('a1');
    reject('b1');
    expect(started()).toEqual(['a1', 'b1', 'a3', 'b2']);
  });
});
