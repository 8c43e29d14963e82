import assert from 'node:assert/strict';
import type { NoteStore } from '../server/note-store';
import { inEachBrowser } from './in-each-browser';
import { becomes, type Tab } from './tab';

const PATH = '/package/redux';
const textsOn = (server: NoteStore) => server.list('redux').map(({ text }) => text);
const valueOf = async (tab: Tab, field: string) =>
  (await tab.control(field)).evaluate(({ value }) => value);

inEachBrowser(
  'writes, edits and deletes notes offline, also through a reload',
  async ({ open, server }) => {
    server.add('redux', 'Old');
    const tab = await open(PATH);
    await becomes(() => tab.notes(), ['Old']);
    await tab.click('Offline server');
    await tab.addNotes('One', 'Two');
    await tab.editNote('One', 'First');
    await tab.click('Delete “Old”');
    await tab.shows('4 changes are waiting to be sent.');

    await tab.page.reload();
    await becomes(() => tab.notes(), ['Two', 'First']);
    await tab.shows('4 changes are waiting to be sent.');
    assert.equal(await (await tab.control('Offline server')).evaluate((it) => it.checked), true);
    await tab.click('Delete “Two”');
    assert.deepEqual(textsOn(server), ['Old']);

    await tab.click('Offline server');
    await tab.shows('waiting to be sent', false);
    await tab.shows('out of date', false);
    assert.deepEqual([textsOn(server), await tab.notes()], [['First'], ['First']]);
  },
);

inEachBrowser(
  'opens with its packages and notes when no server is there at all',
  async ({ open, network, server }) => {
    server.add('redux', 'Old');
    const tab = await open(PATH);
    await becomes(() => tab.notes(), ['Old']);
    const isKept = () =>
      tab.page.evaluate(async () => {
        await navigator.serviceWorker.ready;
        const files = performance
          .getEntriesByType('resource')
          .filter(({ name }) => !name.includes('/api/'));
        return (
          await Promise.all(files.map(({ name }) => caches.match(name, { ignoreVary: true })))
        ).every(Boolean);
      });
    await becomes(isKept, true);
    network.set('away');
    await tab.addNotes('New');

    await tab.page.reload();
    await becomes(() => tab.notes(), ['New', 'Old']);
    await tab.shows('Size on disk');
    await tab.shows('1 change is waiting to be sent.');
    await tab.shows("This may be out of date. The server can't be reached.");
    network.set('up');
    await becomes(() => textsOn(server), ['New', 'Old']);
    await tab.shows('out of date', false);
  },
);

inEachBrowser(
  'keeps notes through a 503, and shows the text of one that is refused',
  async ({ open, server }) => {
    const tab = await open(PATH);
    await tab.control('New note');
    await tab.click('Failing server');
    await tab.addNotes('One', 'See http://here', 'Two');
    await tab.shows('3 changes are waiting to be sent.');
    await tab.click('Sizes');
    await tab.click('Failing server');

    await tab.shows(
      "Your note on redux wasn't saved. A note can't have a link in it.See http://here",
    );
    await becomes(() => textsOn(server), ['Two', 'One']);
    await tab.page.reload();
    await tab.shows('See http://here');
    await tab.click('Dismiss');
    await tab.shows('See http://here', false);
  },
);

inEachBrowser(
  "edits another tab's newer text, and loses no draft to it",
  async ({ open, server }) => {
    const [here, there] = [await open(PATH), await open(PATH)];
    await there.addNotes('One');
    await here.page.bringToFront();
    await here.click('Edit “One”');
    await there.page.bringToFront();
    await there.editNote('One', 'Newer');
    await here.page.bringToFront();
    await becomes(() => valueOf(here, 'Text of the note'), 'Newer');

    await here.type('Text of the note', 'Draft');
    await becomes(() => textsOn(server), ['Newer']);
    const { id } = server.list('redux')[0]!;
    server.edit(id, 'Newest');
    await here.shows('Meanwhile, it was changed to “Newest”.');
    server.delete(id);
    await becomes(() => there.notes(), []);
    await here.click('Save');
    await here.shows('That note has been deleted.Draft');
  },
);

inEachBrowser(
  'shows notes live over one socket, which comes back after a drop',
  async ({ open, network, server }) => {
    const tab = await open(PATH);
    await tab.control('New note');
    await tab.page.$eval('.notes ul', (list) => {
      new MutationObserver(
        () =>
          (list.dataset.most = String(
            Math.max(list.children.length, Number(list.dataset.most ?? 0)),
          )),
      ).observe(list, { childList: true });
    });
    await tab.addNotes('Mine');
    await tab.shows('Waiting', false);
    server.add('tslib', 'Elsewhere');
    server.add('redux', 'Theirs');
    await becomes(() => tab.notes(), ['Theirs', 'Mine']);
    assert.equal(await tab.page.$eval('.notes ul', (list) => list.dataset.most), '2');

    network.set('no api');
    server.add('redux', 'In the gap');
    network.set('up');
    await becomes(() => tab.notes(), ['In the gap', 'Theirs', 'Mine']);
    await tab.click('Server adds notes');
    await tab.shows('The server was here');
    assert.equal(network.sockets(), 1);
    await tab.click('Sizes');
    await becomes(network.sockets, 0);
  },
);

inEachBrowser('says that a note is too long, and cuts nothing', async ({ open, server }) => {
  const tab = await open(PATH);
  await tab.addNotes('x'.repeat(203));
  await tab.shows('A note has 200 characters at most. Cut 3.');
  assert.deepEqual([(await valueOf(tab, 'New note')).length, textsOn(server)], [203, []]);
});

inEachBrowser('deletes one note at a double click', async ({ open, server }) => {
  for (const text of ['One', 'Two']) server.add('redux', text);
  const tab = await open(PATH);
  await tab.click('Delete “Two”', 2);
  await tab.shows('waiting to be sent', false);
  await becomes(() => textsOn(server), ['One']);
});
