// After an update, a user's older tabs go on sending from the same outbox as the new ones.
import assert from 'node:assert/strict';
import type { Page } from 'puppeteer-core';
import { eventually } from '../persist/in-browser';
import type { createApi } from './server';
import { queuedIn, stateIn, withApi, write } from './tabs';

const RELEASED = 'release=739a6fe';
/** With this, a write is tried again only when a tab asks for that. */
const PATIENT = 'retryDelay=600000';

type Api = ReturnType<typeof createApi>;

const triesIn = async (tab: Page) => (await stateIn(tab)).outbox[0]?.tries ?? 0;

/** The server has decided on these notes in order, each under one key, and the tabs show the good ones. */
async function expectSettled(api: Api, tabs: Page[], decided: string[]): Promise<void> {
  const good = decided.filter((note) => !note.includes('bad')).sort();
  for (const tab of tabs) {
    await eventually(() => queuedIn(tab), []);
    await eventually(async () => (await stateIn(tab)).notes.sort(), good);
  }
  assert.deepEqual([...api.decided.values()], decided);
  for (const { id, note } of api.tries)
    assert.equal(id, api.tries.find((each) => each.note === note)!.id);
}

for (const [browser, storage] of [
  ['Chromium', 'localStorage'],
  ['Chromium', 'IndexedDB'],
  ['Firefox', 'localStorage'],
] as const) {
  withApi(
    browser,
    storage,
    'a released tab and a new one take turns, through failed tries and refusals',
    async (open, api) => {
      const tabs = [await open(RELEASED), await open()];
      const notes = ['old 1', 'new 1', 'old bad', 'new bad', 'old 2', 'new 2'];
      api.mood = () => 'busy';
      for (const [at, note] of notes.entries()) await write(tabs[at % 2]!, note);
      for (const tab of tabs) await eventually(() => queuedIn(tab), notes);

      // Each note meets a 503, and then loses an answer, before it gets one.
      const moods = ['busy', 'losesAnswer', 'working'] as const;
      const before = api.tries.length;
      api.mood = () => moods[(api.tries.length - before) % moods.length]!;
      await expectSettled(api, tabs, notes);
      assert.equal(api.tries.length - before, notes.length * moods.length);
    },
  );

  for (const [owner, other, ownerQuery, otherQuery] of [
    ['released', 'new', RELEASED, ''],
    ['new', 'released', '', RELEASED],
  ] as const) {
    withApi(
      browser,
      storage,
      `a ${other} tab discards a ${owner} tab's write, and ends the wait of the next`,
      async (open, api) => {
        const tabs = [
          await open(`${PATIENT}&${ownerQuery}`),
          await open(`${PATIENT}&${otherQuery}`),
        ];
        const [sender, watcher] = tabs as [Page, Page];
        api.mood = () => 'busy';
        await write(sender, 'regretted', 'kept');
        await eventually(() => triesIn(watcher), 1);
        await watcher.evaluate(() => window.app.discard(window.app.state().outbox[0]!.id));
        await eventually(() => queuedIn(watcher), ['kept']);
        await eventually(() => triesIn(watcher), 1);

        api.mood = () => 'working';
        await watcher.evaluate(() => window.app.retry());
        await expectSettled(api, tabs, ['kept']);
        assert.deepEqual(
          api.tries.map(({ note }) => note),
          ['regretted', 'kept', 'kept'],
        );
        for (const tab of tabs) assert.deepEqual(await tab.evaluate(() => window.app.reports), []);
      },
    );

    withApi(
      browser,
      storage,
      `a ${other} tab adopts the writes of a ${owner} tab that closes`,
      async (open, api) => {
        const [leaving, staying] = [await open(`${PATIENT}&${ownerQuery}`), await open(otherQuery)];
        api.mood = () => 'losesAnswer';
        await write(leaving, 'landed', 'bad', 'unsent');
        await eventually(() => triesIn(staying), 1);
        await write(staying, 'own');
        await leaving.evaluate(() => window.app.flush());

        api.mood = () => 'working';
        await leaving.close();
        const notes = ['landed', 'bad', 'unsent', 'own'];
        await expectSettled(api, [staying], notes);
        // Only today's code reports the refusal of a resumed write.
        assert.deepEqual(
          await staying.evaluate(() => window.app.reports),
          other === 'new' ? ['Error: The queued "send" failed after its page had closed.'] : [],
        );
        await expectSettled(api, [await open(ownerQuery)], notes);
      },
    );
  }
}
