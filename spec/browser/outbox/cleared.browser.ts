import assert from 'node:assert/strict';
import { eventually, reloadAfter } from '../persist/in-browser';
import { freeze } from '../persist/tabs';
import { queuedIn, stateIn, withApi, write } from './tabs';

withApi(
  'Chromium',
  'localStorage',
  'a tab that sleeps through a sign-out with Clear-Site-Data sends nothing as the next user',
  async (open, api) => {
    const [asleep, awake] = [await open('retryDelay=600000'), await open()];
    api.mood = () => 'busy';
    await write(asleep, 'ann');
    await eventually(async () => (await stateIn(asleep)).outbox[0]?.tries, 1);
    const wake = await freeze(asleep);
    await awake.evaluate(async () => {
      await window.app.switchTo('bob');
      await fetch('/clear');
    });

    // By the time that the tab wakes, there is a marker again, and there are records.
    api.mood = () => 'working';
    await reloadAfter(awake);
    await write(awake, 'bob');
    await eventually(() => queuedIn(awake), []);
    await wake();
    await asleep.evaluate(() => window.app.retry());
    await eventually(async () => (await stateIn(asleep)).notes, ['bob']);
    await write(asleep, 'bob again');
    await eventually(() => queuedIn(asleep), []);
    // The two tabs share no Web Locks now, so both may try a write. Its id makes that one write.
    const asBob = api.tries.filter(({ user }) => user === 'bob');
    const writes = new Map(asBob.map(({ id, note }) => [id, note]));
    assert.deepEqual([...writes.values()], ['bob', 'bob again']);
  },
);
