import { composeRuntimes, createRuntime, defineModule, defineReducer, hydrate } from 'epic-runtime';
import { defineOutbox } from 'epic-runtime/persist';
import { legacy_createStore } from 'redux';
import { listQuery, useFakeTime } from '../query/set-up';
import { record } from './set-up';

const pass = useFakeTime();

function queueTwo() {
  const { append, writes } = listQuery();
  const outbox = defineOutbox({ requests: [append], retryDelay: () => 1000 });
  const runtime = createRuntime({ modules: [outbox] });
  const seen = record(runtime);
  runtime.dispatch(append.request('first'));
  runtime.dispatch(append.request('second'));
  return { runtime, seen, writes };
}

describe('a queued write', () => {
  it('is in flight during a try, and otherwise waits with its tries and last error', () => {
    const { seen, writes } = queueTwo();
    const shown = () => seen.running().map(({ outcome, reason }) => [outcome, reason]);
    expect(shown()).toEqual([
      ['running', undefined],
      ['waiting', undefined],
    ]);
    writes.fail();
    pass(1000);
    writes.fail();
    expect(shown()).toEqual([
      ['waiting', '2 failed tries. Error: down'],
      ['waiting', undefined],
    ]);
    pass(1000);
    writes.answer(null);
    expect(seen.ended()).toMatchObject([{ outcome: 'success', action: { payload: 'first' } }]);
  });

  it('is listed though it was queued before the inspector came', () => {
    const { runtime, writes } = queueTwo();
    writes.fail();
    expect(record(runtime).running()).toMatchObject([
      { outcome: 'waiting', action: { payload: 'first' } },
      { outcome: 'waiting', action: { payload: 'second' } },
    ]);
  });

  it('shows each change of the outbox slice', () => {
    const { seen, writes } = queueTwo();
    writes.fail();
    const { label, lane, changes } = seen.recording.history.entries.at(-1)!;
    expect([label, lane.module]).toEqual(['outbox changed with no action', 'outbox']);
    expect(changes[0]).toMatchObject({ path: 'outbox.0.tries', before: '0', after: '1' });
  });
});

it('shows a slice that was put in from outside', () => {
  const tags = defineModule({ name: 'tags', reducer: defineReducer(['a']) });
  const runtime = createRuntime({ modules: [tags] });
  const seen = record(runtime);
  hydrate(runtime, { tags: ['a', 'b'] });
  expect(seen.entry('tags changed with no action').changes).toMatchObject([
    { path: 'tags.1', after: '"b"' },
  ]);
});

it("shows a change that was dispatched straight to a composite's plain store", () => {
  const plain = legacy_createStore(({ n }: { n: number } = { n: 0 }) => ({ n: n + 1 }));
  const seen = record(composeRuntimes({ plain }));
  plain.dispatch({ type: 'any' });
  expect(seen.entry('n changed with no action').changes).toMatchObject([
    { before: '1', after: '2' },
  ]);
});
