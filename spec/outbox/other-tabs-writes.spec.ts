// What a tab makes of a write that another tab sends.
import { defineQuery, watchQuery } from 'epic-runtime/query';
import { memoryStorage, record } from '../persist/set-up';
import { manualWork } from '../query/set-up';
import { collect } from '../support/fixtures';
import { createServer, defineApp, openTab, pass, withFakeClock } from './set-up';

withFakeClock();

describe('a waiting write whose ending the tab has missed', () => {
  async function setUp(isReading = false) {
    const [server, storage] = [createServer(), memoryStorage()];
    const [app, reads] = [defineApp(server), manualWork<undefined, string[]>()];
    const list = defineQuery({ name: 'list', work: reads.work }).changedBy(
      app.send,
      (all, text) => [...all, `${text}?`],
    );
    const owner = await openTab(defineApp(server), storage);
    const tab = await openTab(app, storage);
    const entries = collect(watchQuery(tab.runtime, list));
    reads.answer(['old']);
    await owner.write('a');
    await server.refuse({ status: 503, headers: { 'retry-after': '300' } });
    await pass(500);
    if (isReading) tab.runtime.dispatch(list.refetch());
    // The tab gets no news of this, and finds it at its next look.
    storage.items.set('app:outbox', record([]));
    await pass(30_000);
    const shown = () => entries.at(-1)!.data?.join();
    return { reads, before: shown(), shown };
  }

  it('stays on show until the next answer', async () => {
    const { reads, before, shown } = await setUp();
    reads.answer(['old', 'a']);
    expect([before, shown()]).toEqual(['old,a?', 'old,a']);
  });

  it('is taken back if that read fails', async () => {
    const { reads, shown } = await setUp();
    reads.fail();
    expect(shown()).toBe('old');
  });

  it('has an answer dropped that may be from before it was sent', async () => {
    const { reads, shown } = await setUp(true);
    reads.answer(['old']);
    expect([shown(), reads.calls.length]).toEqual(['old,a?', 3]);
  });
});

it("a tab's work finds what the ending of an earlier write has stored, even without sync", async () => {
  const [server, storage] = [createServer(), memoryStorage()];
  const first = await openTab(defineApp(server), storage);
  const work = jest.fn(() => Promise.resolve(second.shown()));
  const second: typeof first = await openTab(defineApp({ work }), storage);
  await first.write('a');
  await second.write('b');
  await pass(500);
  await server.accept();
  await pass(500);
  expect(await work.mock.results[0]!.value).toEqual(['a', 'b?']);
});
