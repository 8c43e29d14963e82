import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';
import { eventually, reloadAfter, started } from './in-browser';
import {
  add,
  flush,
  signOut,
  freeze,
  inTabs,
  itemsIn,
  reportsIn,
  save,
  sortedIn,
  STORAGES,
} from './tabs';

/** Waits until a tab is hidden and its timers are slow, which Chromium begins only after a while. */
async function throttled(tab: Page): Promise<void> {
  const tenTimers = async () => {
    const began = Date.now();
    for (let n = 0; n < 10 && Date.now() < began + 2000; n++) {
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
    return [document.visibilityState, Date.now() >= began + 2000];
  };
  await eventually(() => tab.evaluate(tenTimers), ['hidden', true]);
}

// A save that is held up for `readTimeout`, which is 10 s, rejects. So these need no stopwatch.
inTabs('localStorage', 'a background tab with slow timers holds up no save', async (open) => {
  const [back, front] = [await open(), await open()];
  await throttled(back);
  for (let n = 0; n < 3; n++) {
    await save(back, 'polled');
    await save(front, 'typed');
    await Promise.all([reloadAfter(front), add(back, 'polled again')]);
    await save(front, 'typed again');
    await flush(back);
  }
  assert.deepEqual([await reportsIn(front), await reportsIn(back)], [[], []]);
  assert.equal((await itemsIn(await open())).length, 12);
});

for (const storage of STORAGES) {
  inTabs(
    storage,
    'a frozen tab holds up no save, and catches up when it wakes',
    async (open) => {
      const [asleep, awake] = [await open('sync'), await open('sync')];
      await save(asleep, 'a');
      const wake = await freeze(asleep);
      for (const item of 'bcd') await save(awake, item);
      await save(await open('sync'), 'e');
      await wake();
      await save(asleep, 'f');
      for (const tab of [asleep, awake]) {
        await eventually(async () => (await sortedIn(tab)).join(''), 'abcdef');
        assert.deepEqual(await reportsIn(tab), []);
      }
    },
    ['Chromium'],
  );

  inTabs(
    storage,
    'a tab that is frozen at any step of a save or a sign-out holds up neither',
    async (open) => {
      const [busy, awake] = [await open(), await open()];
      await busy.evaluate(() => {
        const { add, signOut, flush, nextTask } = window.persisted;
        void (async () => {
          for (let n = 0; ; n++) {
            if (n % 4) add('busy');
            else signOut();
            await flush().then(nextTask);
          }
        })();
      });
      for (let round = 0; round < 30; round++) {
        await sleep(40 + round);
        const wake = await freeze(busy);
        await save(awake, 'awake');
        await signOut(awake);
        await wake();
      }
      assert.deepEqual([await reportsIn(awake), await reportsIn(busy)], [[], []]);
    },
    ['Chromium'],
  );

  inTabs(storage, 'a page that is left in mid-save holds up no save', async (open) => {
    const [staying, leaving] = [await open(), await open()];
    for (let round = 0; round < 3; round++) {
      await add(leaving, 'left');
      await leaving.goto(new URL('elsewhere', leaving.url()).href);
      await save(staying, 'stayed');
      await leaving.goBack();
      await started(leaving);
    }
    await flush(leaving);
    assert.equal((await itemsIn(await open())).length, 6);
  });
}
