import assert from 'node:assert/strict';
import type { Page } from 'puppeteer-core';
import { eventually, reloadAfter } from './in-browser';
import {
  add,
  flush,
  freeze,
  inTabs,
  itemsIn,
  keysIn,
  reportsIn,
  save,
  signOut,
  STORAGES,
  storedIn,
} from './tabs';

const inboxIn = (tab: Page) => tab.evaluate(() => window.persisted.inbox());

for (const storage of STORAGES) {
  inTabs(storage, 'with followReset, a sign-out resets all of a background tab', async (open) => {
    const [back, front] = [await open('followReset'), await open('followReset')];
    await save(back, 'secret');
    await signOut(front);
    await eventually(() => inboxIn(back), '');
    const heard = await back.evaluate(() => window.persisted.heard());
    assert.deepEqual(
      [await itemsIn(back), heard.length, heard.includes('signedOut')],
      [[], 2, false],
    );

    // Following raises nothing, so the next user's work stays.
    await save(front, 'next');
    await save(back, 'user');
    assert.deepEqual(
      [await inboxIn(front), await itemsIn(await open())],
      ['next', ['next', 'user']],
    );
  });

  inTabs(
    storage,
    'a tab that signs out and leaves at once still drops the changes of another',
    async (open) => {
      const [other, leaving] = [await open('writeDelay=60000'), await open()];
      await save(leaving, 'saved secret');
      await other.bringToFront();
      await add(other, 'unsaved secret');
      await leaving.evaluate("persisted.signOut(); location.href = 'about:blank'");
      await eventually(() => itemsIn(other), []);
      await flush(other);
      await reloadAfter(other);
      assert.deepEqual([await itemsIn(other), await storedIn(other)], [[], null]);
      await eventually(() => keysIn(other), []);
    },
  );

  inTabs(storage, 'a sign-out holds for a tab whose clock is an hour ahead', async (open) => {
    const [ahead, leaving] = [await open('writeDelay=60000'), await open()];
    await ahead.evaluate('{ const { now } = Date; Date.now = () => now() + 3_600_000; }');
    await ahead.bringToFront();
    await add(ahead, 'secret');
    await signOut(leaving);
    await reloadAfter(ahead);
    assert.deepEqual([await itemsIn(ahead), await storedIn(ahead)], [[], null]);
  });

  inTabs(
    storage,
    "a tab that was frozen during a sign-out wakes up without the last user's data",
    async (open) => {
      const [asleep, awake] = [await open('followReset'), await open('followReset')];
      await save(asleep, 'secret');
      const wake = await freeze(asleep);
      await signOut(awake);
      await save(awake, 'next');
      await wake();
      await eventually(() => inboxIn(asleep), '');
      await save(asleep, 'user');
      assert.deepEqual(
        [await itemsIn(await open()), await reportsIn(awake)],
        [['next', 'user'], []],
      );
    },
    ['Chromium'],
  );
}

inTabs(
  'localStorage',
  "a tab that wakes late leaves the next user's records of a second prefix",
  async (open) => {
    const [asleep, awake] = [await open('followReset'), await open('followReset')];
    const flushEditor = (tab: Page) => tab.evaluate(() => window.persisted.flushEditor());
    await asleep.evaluate(() => window.persisted.openEditor());
    await save(asleep, 'secret');
    await flushEditor(asleep);
    const wake = await freeze(asleep);
    await signOut(awake);
    await awake.evaluate(() => window.persisted.openEditor());
    assert.equal(await inboxIn(awake), '');
    await save(awake, 'next');
    await flushEditor(awake);
    await wake();
    await eventually(async () => (await inboxIn(asleep)).includes('secret'), false);
    await flushEditor(asleep);
    assert.match(await awake.evaluate(() => localStorage.getItem('editor:inbox') ?? ''), /"next"/);
  },
  ['Chromium'],
);
