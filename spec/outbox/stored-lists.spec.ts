// Two tabs store one list, and a write in the outbox patches it.
import { defineQuery, watchQuery } from 'epic-runtime/query';
import { memoryStorage } from '../persist/set-up';
import { manualWork } from '../query/set-up';
import { createServer, defineApp, openTab, pass, withFakeClock } from './set-up';

withFakeClock();

function setUp(sync: boolean) {
  const [server, storage] = [createServer(), memoryStorage()];
  async function visit() {
    const [app, reads] = [defineApp(server), manualWork<undefined, string[]>()];
    const list = defineQuery({ name: 'list', work: reads.work }).changedBy(
      app.send,
      (all, text) => [...all, `${text}?`],
    );
    const tab = await openTab(app, storage, { slices: { list: { version: 1 } }, sync });
    watchQuery(tab.runtime, list).subscribe();
    return {
      ...tab,
      answer: (data: string[]) => (reads.answer(data), tab.saved.flush(), pass(500)),
      refetch: () => tab.runtime.dispatch(list.refetch()),
      put: (data: string[]) => (tab.runtime.dispatch(list.put(data)), tab.saved.flush(), pass(500)),
      list: () => list.entry(tab.runtime.getState() as never).data,
    };
  }
  return { server, visit };
}

it("an answer that overlapped a try isn't stored when it is replayed on another tab's record", async () => {
  const { server, visit } = setUp(false);
  const [one, two] = [await visit(), await visit()];
  await one.answer(['old']);
  one.refetch();
  await one.write('a');
  await server.accept();
  await pass(500);
  await two.put(['old', 'a']);
  await one.answer(['old']);
  expect((await visit()).list()).toEqual(['old', 'a']);
});

it("an entry with a queued patch doesn't take another tab's data beneath it", async () => {
  const { server, visit } = setUp(true);
  const [one, two] = [await visit(), await visit()];
  await one.answer(['old']);
  await one.write('a', 'b');
  await server.refuse({ status: 500, headers: { 'retry-after': '60' } });
  await pass(500);
  await two.put(['old', 'theirs']);
  expect(two.list()).toEqual(['old', 'theirs', 'a?', 'b?']);
  one.runtime.dispatch(one.outbox.discard(one.entries()[1]!.id));
  expect(one.list()).toEqual(['old', 'a?']);
});
