import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually, reloadAfter } from '../persist/in-browser';
import { freeze } from '../persist/tabs';
import type { Mood } from './server';
import { queuedIn, stateIn, withApi, write } from './tabs';

const SEED = Number(process.env.SEED ?? 1);
const STEPS = Number(process.env.STEPS ?? 24);
/** An outage may last for five tries, and a bad note may be refused after a reload. */
const DUE_REPORTS = /holds the outbox up|failed after its page had closed/;

/** Park and Miller's generator. It returns a whole number below `limit`. */
function seeded(seed: number) {
  let state = seed * 7919;
  return (limit: number) => (state = (state * 48_271) % 2_147_483_647) % limit;
}

for (const browser of ['Chromium', 'Firefox'] as const) {
  for (const storage of ['localStorage', 'IndexedDB']) {
    withApi(
      browser,
      storage,
      'three tabs lose, double and reorder no write, and send none as the next user',
      async (open, api) => {
        const [choose, chooseMood] = [seeded(SEED), seeded(SEED + 1)];
        const MOODS: Mood[] = ['busy', 'losesAnswer', ...Array<Mood>(10).fill('working')];
        const tabs = [await open(), await open(), await open()];
        let isOffline = false;
        api.mood = () => (isOffline ? 'offline' : MOODS[chooseMood(MOODS.length)]!);

        /** Returns the notes in the order in which they were stored. */
        async function useApp(user: string): Promise<string[]> {
          const notes: string[] = [];
          const next = () => (
            notes.push(`${user} ${notes.length}${choose(6) ? '' : ' bad'}`),
            notes.at(-1)!
          );
          for (let step = 0; step < STEPS / 2; step++) {
            const at = choose(3);
            isOffline = step % 6 < 3;
            await write(tabs[at]!, next(), next());
            if (step % 4 === 1) {
              // This note has no time to be stored, and is rescued.
              await reloadAfter(tabs[at]!, `app.write('${next()}')`);
              const isKnown = async () =>
                (await queuedIn(tabs[at]!)).includes(notes.at(-1)!) ||
                api.tries.some(({ note }) => note === notes.at(-1));
              await eventually(isKnown, true);
            } else if (step % 4 === 3) {
              await tabs[at]!.evaluate(() => window.app.flush());
              await tabs[at]!.close();
              tabs[at] = await open();
            }
          }
          isOffline = false;
          for (const tab of tabs) await eventually(() => queuedIn(tab), []);
          const good = notes.filter((note) => !note.includes('bad')).sort();
          for (const tab of tabs) {
            await eventually(async () => (await stateIn(tab)).notes.sort(), good);
            const reports = await tab.evaluate(() => window.app.reports);
            assert.deepEqual(
              reports.filter((report) => !DUE_REPORTS.test(report)),
              [],
            );
          }
          return notes;
        }

        const anns = await useApp('ann');
        isOffline = true;
        for (const [at, tab] of tabs.entries()) await write(tab, `ann unsent ${at}`);
        await tabs[1]!.evaluate(() => window.app.switchTo('bob'));
        for (const tab of tabs) await eventually(() => queuedIn(tab), []);
        const bobs = await useApp('bob');

        // By key: a note that was sent under two would be here twice.
        assert.deepEqual([...api.decided.values()], [...anns, ...bobs]);
        assert.equal(
          new Set(api.tries.map(({ id }) => id)).size,
          new Set(api.tries.map(({ note }) => note)).size,
        );
        assert.deepEqual(
          api.tries.filter(({ note, user }) => !note.startsWith(user)),
          [],
        );
        assert.ok(api.tries.length > api.decided.size);
      },
    );
  }

  withApi(
    browser,
    'IndexedDB',
    'a write in flight at a reload is resumed by one of two tabs, and ends',
    async (open, api) => {
      // A reload can fail the fetch before the page is gone, and that page mustn't try again.
      const [other, tab] = [await open('retryDelay=600000'), await open('retryDelay=600000')];
      api.mood = () => (api.tries.length ? 'working' : 'silent');
      await write(tab, 'note');
      await eventually(() => api.tries.length, 1);
      await reloadAfter(tab);
      for (const each of [tab, other])
        await eventually(async () => (await stateIn(each)).notes, ['note']);
      assert.deepEqual(api.tries, [api.tries[0], api.tries[0]]);
    },
  );
}

withApi('Chromium', 'localStorage', 'the network coming back ends a wait', async (open, api) => {
  const tab = await open('retryDelay=600000');
  await tab.setOfflineMode(true);
  await write(tab, 'note');
  await eventually(async () => (await stateIn(tab)).outbox[0]?.tries, 1);
  await tab.setOfflineMode(false);
  await eventually(() => [...api.decided.values()], ['note']);
});

withApi(
  'Chromium',
  'localStorage',
  'a frozen owner holds the queue up until it wakes',
  async (open, api) => {
    const [owner, other] = [await open(), await open()];
    api.mood = () => 'busy';
    await write(owner, 'first');
    const wake = await freeze(owner);
    await write(other, 'second');
    api.mood = () => 'working';
    await sleep(1000);
    assert.ok(api.tries.every(({ note }) => note === 'first'));
    await wake();
    await eventually(() => [...api.decided.values()], ['first', 'second']);
  },
);
