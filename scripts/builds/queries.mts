import assert from 'node:assert/strict';
import { it } from 'node:test';
import type { Build } from './load-build.mjs';
import { slowStorage } from './set-up.mjs';

export function checkQueries(own: Build, other: Build): void {
  /** The other's query, with a write of the runtime's own build that always fails. */
  function define() {
    const reads: string[] = [];
    const rename = own.defineRequest({
      name: 'rename',
      work: (title: string) => Promise.reject(new Error(`"${title}" is taken.`)),
    });
    const title = other
      .defineQuery({
        name: 'title',
        work: (slug: string) => (reads.push(slug), Promise.resolve(`On ${slug}`)),
      })
      .changedBy(rename, (_, written) => written);
    return { reads, rename, title };
  }

  void it("shares one read of the other's query between both builds", async () => {
    const { reads, title } = define();
    const runtime = own.createRuntime({ modules: [] });
    const answers = await Promise.all(
      [own, other].map((build) => build.loadQuery(runtime, title, 'rivers')),
    );
    runtime.dispose();
    assert.deepEqual([answers, reads], [['On rivers', 'On rivers'], ['rivers']]);
  });

  void it("shows a write in the other's query, and takes it back", async () => {
    const { rename, title } = define();
    const runtime = own.createRuntime({ modules: [title, rename] });
    const shown: (string | undefined)[] = [];
    own.watchQuery(runtime, title, 'rivers').subscribe(({ data }) => {
      if (data !== shown.at(-1)) shown.push(data);
    });
    await runtime.whenIdle();
    await assert.rejects(runtime.request(rename, 'Lakes'), /taken/);
    await runtime.whenIdle();
    runtime.dispose();
    assert.deepEqual(shown, ['On rivers', 'Lakes', 'On rivers']);
  });

  void it("stores the other's query, and adds a server's entries to the stored ones", async () => {
    const { title } = define();
    const storage = slowStorage();
    async function visit() {
      const saved = await own.openPersistence({
        storage,
        prefix: 'app',
        slices: { title: { version: 1 } },
      });
      const runtime = own.createRuntime({ modules: [title], preloadedState: saved.state });
      saved.attach(runtime);
      return { saved, runtime };
    }
    const first = await visit();
    await own.loadQuery(first.runtime, title, 'stored');
    await first.saved.close();
    const server = other.createRuntime({ modules: [title] });
    await other.loadQuery(server, title, 'served');

    const { saved, runtime } = await visit();
    own.hydrate(runtime, { title: server.getState().title });
    const shown = ['stored', 'served'].map((slug) => title.entry(runtime.getState(), slug).data);
    await saved.close();
    for (const each of [first.runtime, server, runtime]) each.dispose();
    assert.deepEqual(shown, ['On stored', 'On served']);
  });
}
