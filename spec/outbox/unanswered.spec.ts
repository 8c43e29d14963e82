import { defineQuery, watchQuery } from 'epic-runtime/query';
import { memoryStorage } from '../persist/set-up';
import { createServer, defineApp, openTab, pass, withFakeClock } from './set-up';

withFakeClock();

function setUp() {
  const [server, storage, saved] = [createServer(), memoryStorage(), ['old']];
  async function visit() {
    const app = defineApp(server);
    const list = defineQuery({ name: 'list', work: () => Promise.resolve([...saved]) }).changedBy(
      app.send,
      (all, text) => [...all, `${text}?`],
    );
    const tab = await openTab(app, storage, { slices: { list: { version: 1 } } });
    return {
      ...tab,
      watch: () => (watchQuery(tab.runtime, list).subscribe(), pass()),
      list: () => list.entry(tab.runtime.getState() as never).data,
    };
  }
  return { server, saved, visit };
}

describe('a page that closes', () => {
  it('during a try leaves a write that may have landed, whatever the next try is told', async () => {
    const { server, saved, visit } = setUp();
    const tab = await visit();
    await tab.watch();
    await tab.write('a');
    saved.push('a');
    await tab.close();
    const next = await visit();
    await next.watch();
    await server.refuse({ status: 409 });
    expect(next.list()).toEqual(['old', 'a?']);
  });

  it("between two tries doesn't", async () => {
    const { server, saved, visit } = setUp();
    const tab = await visit();
    await tab.watch();
    await tab.write('a');
    await server.refuse({ status: 500 });
    await tab.close();
    saved.push('theirs');
    const next = await visit();
    await next.watch();
    await server.refuse({ status: 500 });
    expect(next.list()).toEqual(['old', 'theirs', 'a?']);
  });
});
