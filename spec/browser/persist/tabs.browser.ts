import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';
import { eventually, reloadAfter } from './in-browser';
import {
  add,
  addInEach,
  flush,
  inTabs,
  itemsIn,
  keysIn,
  reportsIn,
  save,
  signOut,
  sortedIn,
  STORAGES,
  storedIn,
} from './tabs';

const countsIn = (tab: Page) => tab.evaluate(() => window.persisted.counts);

for (const storage of STORAGES) {
  for (const pace of ['flush', 'task', 'burst'] as const) {
    const how = { flush: 'saving each', task: 'one in each task', burst: 'in one loop' }[pace];
    inTabs(storage, `three tabs add 200 items each, ${how}, and all keep all 600`, async (open) => {
      const tabs = [
        await open('sync&writeDelay=5'),
        await open('sync&writeDelay=5'),
        await open('sync&writeDelay=5'),
      ];
      const all = await addInEach(tabs, 200, pace);
      for (const tab of tabs) await eventually(() => sortedIn(tab), all);

      // At rest, nothing is written. No epic has heard another tab's action, or its own twice.
      const counts = await Promise.all(tabs.map(countsIn));
      await sleep(500);
      assert.deepEqual(await Promise.all(tabs.map(countsIn)), counts);
      for (const { heard, writes } of counts) assert.ok(heard === 200 && writes <= 200);
      for (const tab of tabs) {
        assert.deepEqual(await reportsIn(tab), []);
        await reloadAfter(tab);
        assert.deepEqual(await sortedIn(tab), all);
      }
    });
  }

  inTabs(storage, 'without sync, all 600 are stored too', async (open) => {
    const tabs = [await open(), await open(), await open()];
    const all = await addInEach(tabs, 200, 'flush');
    assert.deepEqual(await sortedIn(await open()), all);
  });

  inTabs(storage, 'without Web Locks, tabs that stay open mend crossed writes', async (open) => {
    const tabs = [
      await open('sync&noLocks&writeDelay=5'),
      await open('sync&noLocks&writeDelay=5'),
      await open('sync&noLocks&writeDelay=5'),
    ];
    const all = await addInEach(tabs, 200, 'task');
    for (const tab of tabs) await eventually(() => sortedIn(tab), all);
    assert.deepEqual(await sortedIn(await open()), all);
  });

  inTabs(storage, "a sign-out isn't undone by a tab with unsaved changes", async (open) => {
    const first = await open();
    await save(first, 'saved secret');
    const second = await open('writeDelay=60000');
    await add(second, 'unsaved secret');
    await signOut(first);
    await flush(second);
    assert.deepEqual([await storedIn(second), await itemsIn(second)], [null, []]);
    await save(second, 'next user');
    assert.deepEqual(await itemsIn(await open()), ['next user']);
  });

  inTabs(storage, 'with sync, a sign-out reaches the other tabs', async (open) => {
    const [first, second] = [await open('sync'), await open('sync')];
    await save(second, 'secret');
    await eventually(() => itemsIn(first), ['secret']);
    await first.evaluate(() => window.persisted.signOut());
    await eventually(() => itemsIn(second), []);
    await sleep(300);
    assert.deepEqual([await storedIn(first), await keysIn(first)], [null, []]);
  });

  for (const when of ['before', 'after'] as const) {
    inTabs(storage, `a tab that closes ${when} its write lands blocks nobody`, async (open) => {
      const [closing, staying] = [await open(), await open()];
      await closing.evaluate((at) => window.persisted.stall(at), when);
      await add(closing, 'closing');
      await eventually(async () => (await countsIn(closing)).writes, 1);
      const waiting = save(staying, 'staying');
      await closing.close();
      await waiting;
      const next = await open();
      await eventually(() => sortedIn(next), ['closing', 'staying']);
      assert.deepEqual(await reportsIn(staying), []);
    });
  }

  for (const others of [0, 1]) {
    const company = others ? 'while another tab writes' : 'in a tab that is alone';
    inTabs(storage, `a change just before a reload is kept, ${company}`, async (open) => {
      const tab = await open();
      const busy = others ? await open('writeDelay=0') : undefined;
      await busy?.evaluate(() => setInterval(() => window.persisted.add('other'), 10));
      const expected: string[] = [];
      for (let n = 0; n < 10; n++) {
        expected.push(`item ${n}`);
        const start = n % 2 ? 'void persisted.flush()' : '';
        await reloadAfter(tab, `persisted.add('item ${n}'); ${start}`);
        const own = async () => (await itemsIn(tab)).filter((item) => item !== 'other');
        if (busy) await eventually(own, expected);
        else assert.deepEqual(await own(), expected);
        assert.deepEqual(await reportsIn(tab), []);
      }
      const notes = async () => (await keysIn(tab)).filter((key) => key !== 'app:items');
      await eventually(notes, []);
    });
  }

  inTabs(storage, 'a sign-out just before a reload is kept', async (open) => {
    const tab = await open();
    await save(tab, 'secret');
    await reloadAfter(tab, 'persisted.signOut()');
    assert.deepEqual([await itemsIn(tab), await storedIn(tab), await keysIn(tab)], [[], null, []]);
  });

  inTabs(storage, 'a tab of an older version leaves a newer record as it is', async (open) => {
    const [older, newer] = [await open('sync'), await open('sync&version=2')];
    await save(newer, 'new');
    const record = await storedIn(newer);
    await assert.rejects(save(older, 'old'), /newer version 2/);
    await reloadAfter(older, "persisted.add('last words')");
    assert.equal(await storedIn(newer), record);
    await save(newer, 'more');
    assert.deepEqual(await itemsIn(newer), ['new', 'more']);
  });
}

inTabs('IndexedDB', 'with rescue off, nothing is ever put into localStorage', async (open) => {
  const [tab, other] = [await open('noRescue'), await open('noRescue')];
  await reloadAfter(tab, "persisted.add('secret')");
  assert.deepEqual(await keysIn(other), []);
});

inTabs('localStorage', 'a tab that is alone writes before flush returns', async (open) => {
  const tab = await open('direct');
  const stored = await tab.evaluate(() => {
    window.persisted.add('now');
    void window.persisted.flush();
    return localStorage.getItem('app:items');
  });
  assert.equal(stored, '{"format":1,"version":1,"data":["now"]}');
});

inTabs('localStorage', 'a sandboxed page gets reports, and goes on', async (open) => {
  const tab = await open('direct&sync&sandbox');
  await assert.rejects(save(tab, 'kept in memory'), /sandboxed|insecure/);
  assert.deepEqual(await itemsIn(tab), ['kept in memory']);
  assert.match((await reportsIn(tab))[0]!, /Couldn't read "app:items".*(sandboxed|insecure)/);
});
