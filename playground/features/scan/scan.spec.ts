import { createTestRuntime, expectEpic, expectRuntime } from 'epic-runtime/testing';
import { range, map } from 'rxjs';
import { toast } from '../toasts/toasts';
import { cancelled, failed, finished, measured, scan, started } from './scan';

const x = { name: 'rxjs', bytes: 5, done: 1, total: 1 };

it('streams progress, and announces the end', () => {
  expectRuntime({
    modules: [scan],
    dependencies: ({ cold }) => ({ api: { scan: () => cold('-x|', { x }) } }),
    actions: ['        s', { s: started() }],
    expectedActions: [
      '-m(ft)',
      { m: measured(x), f: finished(), t: toast({ kind: 'info', text: 'Measured 1 packages.' }) },
    ],
  });
});

it('closes the stream on cancel', () => {
  expectEpic(scan, {
    dependencies({ cold, expectSubscriptions }) {
      const events = cold('-x-x|', { x });
      expectSubscriptions(events.subscriptions).toBe('^-!');
      return { api: { scan: () => events } };
    },
    actions: [' s-c', { s: started(), c: cancelled() }],
    expected: ['-m', { m: measured(x) }],
  });
});

it('can start again after a failure', () => {
  expectEpic(scan, {
    dependencies: ({ cold }) => ({ api: { scan: () => cold('-#', {}, new Error('Lost')) } }),
    actions: [' s-s', { s: started() }],
    expected: ['-f-f', { f: failed('Lost') }],
  });
});

it('gives up on a server that says nothing for ten seconds', () => {
  expectEpic(scan, {
    dependencies: ({ cold }) => ({ api: { scan: () => cold('-x', { x }) } }),
    actions: ['s', { s: started() }],
    expected: ['-m 9999ms f', { m: measured(x), f: failed('The server took too long to answer.') }],
  });
});

it('adds up the sizes, and keeps the ten largest', () => {
  const events = range(1, 12).pipe(
    map((n) => ({ name: `p${n}`, bytes: (n * 5) % 13, done: n, total: 12 })),
  );
  const runtime = createTestRuntime({
    modules: [scan],
    dependencies: { api: { scan: () => events } },
  });
  runtime.dispatch(started());
  const { bytes, largest } = runtime.getState().scan;
  expect([bytes, largest.map((each) => each.bytes)]).toEqual([
    78,
    [12, 11, 10, 9, 8, 7, 6, 5, 4, 3],
  ]);
});
