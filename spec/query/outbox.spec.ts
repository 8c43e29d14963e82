import { ofType } from 'epic-runtime';
import { defineOutbox, openPersistence } from 'epic-runtime/persist';
import { watchQuery } from 'epic-runtime/query';
import { firstValueFrom } from 'rxjs';
import { memoryStorage } from '../persist/set-up';
import { collect, settle } from '../support/fixtures';
import { brief, listQuery, runtimeWith } from './set-up';

it('patches stored data once with a write that the outbox resumes, until that ends', async () => {
  const storage = memoryStorage();
  async function visit() {
    const { list, append, reads, writes } = listQuery();
    const outbox = defineOutbox({ requests: [append], version: 1 });
    const slices = { list: { version: 1 } };
    const saved = await openPersistence({ storage, prefix: 'app', slices, outbox });
    const { runtime, reports } = runtimeWith({
      modules: [outbox, list],
      preloadedState: saved.state,
    });
    const resumed = firstValueFrom(runtime.action$.pipe(ofType(outbox.resumed)), {
      defaultValue: null,
    });
    saved.attach(runtime);
    const sent = async () => {
      while (!writes.calls.length) await settle();
    };
    const leave = () => (runtime.dispose(), saved.close());
    return { runtime, reports, list, append, reads, writes, resumed, sent, leave };
  }

  const first = await visit();
  first.runtime.dispatch(first.list.put(['x'], 'a'));
  first.runtime.dispatch(first.append.request('a+y'));
  await first.sent();
  await first.leave();

  const { runtime, reports, list, reads, writes, resumed, sent, leave } = await visit();
  await resumed;
  await sent();
  const entries = collect(watchQuery(runtime, list, 'a'));
  expect(reads.calls).toEqual([]);
  const ended = firstValueFrom(runtime.action$.pipe(ofType('append/success')));
  writes.answer(null);
  await ended;
  reads.answer(['x', 'Y']);
  await leave();
  expect(entries.map(brief)).toEqual(['success x,y', 'success x,y…', 'success x,Y']);
  expect(reports).toEqual([]);
});
