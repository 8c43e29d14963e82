import {
  asyncEpic,
  createRuntime,
  defineModule,
  defineRequest,
  type AsyncFailure,
} from 'epic-runtime';
import { finalize, NEVER, Subject } from 'rxjs';
import { createAsyncAction } from 'typesafe-actions';
import { act, collectTypes, log, logReducer, start } from '../support/fixtures';
import { tableSizes } from '../support/internals';
import { manualRequest, outcomeOf } from './set-up';

describe('a request whose epic has just stopped reaches no reducer', () => {
  /** A page that asks for a clean-up as its epic is torn down, after the clean-up's own epic. */
  function cleanUpOnTeardown(send: () => unknown) {
    const page = defineModule({ name: 'page', epic: () => NEVER.pipe(finalize(send)) });
    return { page, discard: defineRequest({ name: 'discard', requires: [page], work: () => 1 }) };
  }

  it('in a reset, and its caller gets an AbortError', async () => {
    let result: unknown;
    const { discard } = cleanUpOnTeardown(() => (result ??= outcomeOf(runtime.request(discard))));
    const kept = defineModule({ name: 'kept', keepOnReset: true, reducer: logReducer });
    const runtime: ReturnType<typeof createRuntime<never>> = createRuntime({
      modules: [kept, discard] as never[],
      resetOn: ['out'],
    });
    runtime.dispatch(act('out'));
    expect([await result, runtime.getState()]).toMatchObject(['AbortError', { kept: ['out'] }]);
    await expect(runtime.request(discard)).resolves.toBe(1);
  });

  it('in a release', () => {
    const { runtime } = start([log]);
    const { discard } = cleanUpOnTeardown(() => runtime.dispatch(act('discard/request')));
    runtime.add(discard).release();
    expect(runtime.getState()).toMatchObject({ log: [], discard: { status: 'idle' } });
  });

  it('while a released reducer waits for a request that it requires', async () => {
    const { job, finish } = manualRequest();
    const outer = defineRequest({ name: 'outer', requires: [job], work: () => 1 });
    const { runtime } = start([job]);
    const before = tableSizes(runtime);
    runtime.dispatch(job.request('a'));
    runtime.add(outer).release();

    await expect(runtime.request(outer)).rejects.toThrow('No asyncEpic took');
    expect(runtime.getState()).toMatchObject({ outer: { status: 'idle' } });
    const again = runtime.add(outer);
    await expect(runtime.request(outer)).resolves.toBe(1);
    again.release();
    finish('a');
    expect(tableSizes(runtime)).toEqual(before);
  });
});

describe('the queued result of a replaced asyncEpic that has no aborted creator', () => {
  const find = createAsyncAction('find', 'found', 'failed', 'cancel')<
    string,
    string,
    AsyncFailure,
    undefined
  >();

  it.each([
    ['is dropped by a cancel', find.cancel(), ['cancel']],
    ['is dropped by a newer request', find.request('new'), ['find']],
    ['lands after any other action', act('other'), ['other', 'found']],
  ])('%s', (_, next, expected) => {
    const result = new Subject<string>();
    const version = () =>
      defineModule({
        name: 'search',
        epic: asyncEpic(find, (text) => (text === 'old' ? result : NEVER)),
      });
    const { runtime } = start([version()]);
    runtime.dispatch(find.request('old'));
    runtime.action$.subscribe(({ type }) => {
      if (type !== 'go') return;
      result.next('old');
      result.complete();
      runtime.replace(version());
      runtime.dispatch(next);
    });
    const types = collectTypes(runtime.action$);
    runtime.dispatch(act('go'));
    expect(types).toEqual(['go', ...expected]);
  });
});
