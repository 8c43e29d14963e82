import {
  asyncEpic,
  composeRuntimes,
  createRuntime,
  defineModule,
  ofType,
  tracked,
} from 'epic-runtime';
import { mergeMap, NEVER, takeUntil } from 'rxjs';
import { createAsyncAction } from 'typesafe-actions';
import { MOST_ENDED } from '../../src/inspector/recording/flight-log';
import { act, start } from '../support/fixtures';
import { pendingRequest, record } from './set-up';

beforeEach(() => jest.useFakeTimers({ now: 0 }));
afterEach(() => jest.useRealTimers());

it('follows a request from its action to its ending, with the time between', () => {
  const { load, succeed } = pendingRequest();
  const { runtime } = start([load]);
  const seen = record(runtime);
  runtime.dispatch(load.request());
  expect(seen.running()).toMatchObject([
    { from: seen.entry('load/request').id, lane: { module: 'load' } },
  ]);

  jest.advanceTimersByTime(120);
  succeed();
  expect(seen.running()).toEqual([]);
  expect(seen.ended()).toMatchObject([
    { outcome: 'success', began: 0, ended: 120, to: seen.entry('load/success').id },
  ]);
});

it('keeps the error of a failure', () => {
  jest.spyOn(console, 'warn').mockImplementation();
  const { load, reply } = pendingRequest();
  const { runtime } = start([load]);
  const seen = record(runtime);
  runtime.dispatch(load.request());
  reply.error(new RangeError('Too far'));
  expect(seen.ended()).toMatchObject([{ outcome: 'failure', reason: 'RangeError: Too far' }]);
});

it.each([
  ['load/cancel', /was cancelled\. \(at load\/cancel\)$/],
  ['left', /was cancelled\. \(at left\)$/],
  ['load/request', /superseded.* \(at load\/request\)$/],
  ['signedOut', /reset\. \(at signedOut\)$/],
])('says that %s aborted a request', (type, reason) => {
  const { load } = pendingRequest('switch');
  const runtime = createRuntime({ modules: [load], resetOn: ['signedOut'] });
  const seen = record(runtime);
  runtime.dispatch(load.request());
  runtime.dispatch(act(type));
  expect(seen.ended()).toMatchObject([
    {
      outcome: 'aborted',
      reason: expect.stringMatching(reason),
      to: seen.entry('load/aborted').id,
    },
  ]);
});

it('blames no action for an abort by a signal', async () => {
  const { load } = pendingRequest();
  const { runtime } = start([load]);
  const seen = record(runtime);
  const controller = new AbortController();
  const asked = runtime.request(load, undefined, { signal: controller.signal });
  runtime.dispatch(act('unrelated'));
  controller.abort();
  await expect(asked).rejects.toThrow();
  expect(seen.ended()).toMatchObject([
    { outcome: 'aborted', reason: expect.not.stringContaining('(at') },
  ]);
});

it('ends the bar of an asyncEpic that has no aborted action at the cancel', () => {
  const group = createAsyncAction('ask', 'got', 'failed', 'stop')<
    undefined,
    undefined,
    undefined,
    undefined
  >();
  const { runtime } = start([defineModule({ name: 'old', epic: asyncEpic(group, () => NEVER) })]);
  const seen = record(runtime);
  runtime.dispatch(group.request());
  runtime.dispatch(group.cancel());
  expect(seen.ended()).toMatchObject([
    { outcome: 'aborted', to: seen.entry('stop').id, reason: expect.stringContaining('(at stop)') },
  ]);
  expect(seen.entry('stop')).toMatchObject({ untaken: false, lane: { module: 'old' } });
});

it.each(['release', 'dispose'] as const)('leaves nothing in flight after a %s', (way) => {
  const { load } = pendingRequest();
  const runtime = createRuntime({ modules: [] });
  const seen = record(runtime);
  const handle = runtime.add(load);
  runtime.dispatch(load.request());
  if (way === 'release') handle.release();
  else runtime.dispose();
  expect([seen.running(), seen.modules(), seen.epics()]).toEqual([[], [], []]);
  expect(seen.ended()).toMatchObject([
    { outcome: 'aborted', reason: expect.stringContaining('its epic stopped') },
  ]);
});

it('shows a request that began before the inspector was mounted', () => {
  const { load, succeed } = pendingRequest();
  const { runtime } = start([load]);
  runtime.dispatch(load.request());
  const seen = record(runtime);
  expect(seen.running()).toMatchObject([{ earlier: true }]);
  succeed();
  expect(seen.ended()).toMatchObject([{ outcome: 'success' }]);
});

it('follows requests through a pause and a clear', () => {
  const { load, succeed } = pendingRequest();
  const { runtime } = start([load]);
  const seen = record(runtime);
  runtime.dispatch(load.request());
  seen.recording.clear();
  expect(seen.running()).toHaveLength(1);
  seen.recording.togglePause();
  succeed();
  expect([seen.running(), seen.marbles()]).toEqual([[], []]);
});

it("loses sight of a member's request when the composite is disposed", () => {
  const { load } = pendingRequest();
  const { runtime } = start([load]);
  const app = composeRuntimes({ shop: runtime });
  const seen = record(app);
  app.dispatch(load.request());
  expect(seen.running()).toMatchObject([{ lane: { store: 'shop', module: 'load' } }]);
  app.dispose();
  runtime.dispatch(act('later'));
  expect([seen.running(), seen.marbles()]).toEqual([[], ['load/request']]);
  expect(seen.ended()).toMatchObject([{ outcome: 'unknown' }]);
});

it('counts a tracked stream as in flight while it runs', () => {
  const { runtime } = start([
    defineModule({
      name: 'socket',
      epic: (action$) =>
        action$.pipe(
          ofType('open'),
          mergeMap(() => tracked(action$, NEVER.pipe(takeUntil(action$.pipe(ofType('close')))))),
        ),
    }),
  ]);
  const seen = record(runtime);
  runtime.dispatch(act('open'));
  jest.advanceTimersByTime(50);
  expect(seen.running()).toMatchObject([{ action: act('open'), began: 0 }]);
  runtime.dispatch(act('close'));
  expect(seen.running()).toEqual([]);
});

it('keeps a bounded number of ended requests', () => {
  const { load, succeed } = pendingRequest();
  const { runtime } = start([load]);
  const seen = record(runtime);
  for (let n = 0; n < MOST_ENDED + 20; n++) runtime.dispatch(load.request());
  succeed();
  expect(seen.ended()).toHaveLength(MOST_ENDED);
});
