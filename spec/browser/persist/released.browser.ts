// After an update, a user's older tabs go on running the last release beside the new one.
import assert from 'node:assert/strict';
import { eventually, reloadAfter } from './in-browser';
import { addInEach, inTabs, itemsIn, reportsIn, save, signOut, sortedIn, STORAGES } from './tabs';

const RELEASED = 'release=2aaa689';

for (const storage of STORAGES) {
  for (const sync of ['sync', '']) {
    const name = `a released tab and two new ones lose no flushed write, ${sync ? 'with' : 'without'} sync`;
    inTabs(storage, name, async (open) => {
      const tabs = [await open(sync), await open(`${RELEASED}&${sync}`), await open(sync)];
      const all = await addInEach(tabs, 60, 'flush');
      for (const tab of sync ? tabs : []) await eventually(() => sortedIn(tab), all);
      for (const tab of tabs) assert.deepEqual(await reportsIn(tab), []);
      assert.deepEqual(await sortedIn(await open()), all);
      assert.deepEqual(await sortedIn(await open(RELEASED)), all);
    });
  }

  inTabs(storage, 'the last change of a released tab outlives its update', async (open) => {
    const [staying, updated] = [await open('sync'), await open(RELEASED)];
    await save(staying, 'saved');
    const update = `history.replaceState(null, '', '?storage=${storage}&sync')`;
    await reloadAfter(updated, `${update}; persisted.add('last words')`);
    for (const tab of [updated, staying]) {
      await eventually(() => itemsIn(tab), ['saved', 'last words']);
    }
  });

  for (const [who, first, second] of [
    ['a new tab', '', RELEASED],
    ['a released tab', RELEASED, ''],
  ] as const) {
    inTabs(storage, `a sign-out in ${who} reaches a tab of the other kind`, async (open) => {
      const [leaving, other] = [await open(`sync&${first}`), await open(`sync&${second}`)];
      await save(other, 'secret');
      await eventually(() => itemsIn(leaving), ['secret']);
      await signOut(leaving);
      await eventually(() => itemsIn(other), []);
      await save(other, 'next');
      await save(leaving, 'user');
      assert.deepEqual(await itemsIn(await open()), ['next', 'user']);
    });
  }
}
