// A write that waits in the outbox freezes nothing.
import { createRuntime, defineRequest } from 'epic-runtime';
import { defineOutbox } from 'epic-runtime/persist';
import { defineQuery, watchQuery } from 'epic-runtime/query';
import { manualWork } from '../query/set-up';
import { collect } from '../support/fixtures';
import { createServer, OFFLINE, pass, withFakeClock } from './set-up';

withFakeClock();

const BUSY = { status: 500 };

function setUp() {
  const [server, reads] = [createServer(), manualWork<undefined, string[]>()];
  const add = defineRequest({
    name: 'add',
    work: (text: string, context) => server.work(text, context),
  });
  const other = defineRequest({ name: 'other', work: server.work });
  const list = defineQuery({ name: 'list', work: reads.work }).changedBy(add, (all, text) => [
    ...all,
    `${text}?`,
  ]);
  const outbox = defineOutbox({ requests: [add, other], retryDelay: () => 1000 });
  const runtime = createRuntime({ modules: [outbox], onError: () => undefined });
  const entries = collect(watchQuery(runtime, list));
  reads.answer(['x']);
  return {
    runtime,
    server,
    reads,
    list,
    other,
    outbox,
    write: (text: string) => runtime.dispatch(add.request(text)),
    refetch: () => runtime.dispatch(list.refetch()),
    /** Each list that has been on show. */
    shown: () => [...new Set(entries.flatMap(({ data }) => data?.join() ?? []))],
  };
}

it('takes a read and a put beneath the patches of writes that wait, each in one step', async () => {
  const { runtime, server, reads, list, write, refetch, shown } = setUp();
  write('a');
  write('b');
  await server.refuse(BUSY);
  refetch();
  reads.answer(['x', 'y']);
  runtime.dispatch(list.put(['z']));
  expect(shown()).toEqual(['x', 'x,a?', 'x,a?,b?', 'x,y,a?,b?', 'z,a?,b?']);
});

it("isn't held by a write that waits behind another request's try", () => {
  const { runtime, reads, other, write, refetch, shown } = setUp();
  runtime.dispatch(other.request(null));
  refetch();
  write('a');
  reads.answer(['x', 'y']);
  expect([shown(), reads.calls.length]).toEqual([['x', 'x,a?', 'x,y,a?'], 2]);
});

it('drops an answer that overlaps a try, and reads again when the try has ended', async () => {
  const { server, reads, write, refetch, shown } = setUp();
  write('a');
  await server.refuse(BUSY);
  refetch();
  await pass(1000);
  reads.answer(['x', 'a']);
  expect(reads.calls).toHaveLength(2);
  await server.refuse(BUSY);
  reads.answer(['x', 'y']);
  expect(shown()).toEqual(['x', 'x,a?', 'x,y,a?']);
});

it('reads after the try for a put that came during it, and otherwise not', async () => {
  const { runtime, server, reads, list, write } = setUp();
  write('a');
  await server.refuse(BUSY);
  await pass(1000);
  expect(reads.calls).toHaveLength(1);
  runtime.dispatch(list.put(['z']));
  await server.refuse(BUSY);
  expect(reads.calls).toHaveLength(2);
});

it('stays held after a try that got no answer, until the fifth has failed', async () => {
  const { server, reads, write, refetch } = setUp();
  write('a');
  refetch();
  const counts = [];
  for (const error of [OFFLINE, BUSY, BUSY, BUSY, BUSY]) {
    await server.refuse(error);
    counts.push(reads.calls.length - 1);
    await pass(1000);
  }
  expect(counts).toEqual([0, 0, 0, 0, 1]);
});

it('shows the newest answer when the write that lay on it is discarded', async () => {
  const { runtime, server, reads, outbox, write, refetch, shown } = setUp();
  write('a');
  await server.refuse(BUSY);
  refetch();
  reads.answer(['x', 'y']);
  runtime.dispatch(outbox.discard(runtime.getState().outbox[0]!.id));
  expect(shown().at(-1)).toBe('x,y');
});

it('shows a queued write in the state that its request makes', () => {
  const { runtime, list, write } = setUp();
  const states = collect(runtime.state$);
  write('a');
  expect(list.entry(states[1]).data).toEqual(['x', 'a?']);
});
