// Filtered lists that a socket, optimistic writes and their replies all change, whole or in pages.
import { createRuntime, defineRequest } from 'epic-runtime';
import { defineOutbox } from 'epic-runtime/persist';
import { defineQuery, watchQuery } from 'epic-runtime/query';
import fc from 'fast-check';
import assert from 'node:assert/strict';
import type { Subscription } from 'rxjs';
import { createAction } from 'typesafe-actions';
import { seeded } from '../seed';
import { edgeOf, ListOracle, News } from './oracle';
import { FakeServer, LISTS, type Call, type Edit, type List, type Page, type Row } from './server';

const POLL = 300;
const RETRY = 100;
const changed = createAction('changed')<Row>();

/** The list with this row in its place, or without it if it belongs elsewhere or further down. */
function place(data: Page, row: Row, list: List): Page {
  const items = data.items.filter(({ id }) => id !== row.id);
  if (row.list === list && row.id <= edgeOf(data)) items.push(row);
  return { ...data, items: items.sort((one, other) => one.id - other.id) };
}

function placeIfNewer(data: Page, { payload }: { payload: Row }, list: List): Page {
  const isOld = data.items.some(
    ({ id, version }) => id === payload.id && version > payload.version,
  );
  return isOld ? data : place(data, payload, list);
}

const setting = fc.record({
  pageSize: fc.constantFrom(2, 3, Infinity),
  isQueued: fc.boolean(),
  polls: fc.constantFrom(false, false, true),
  takesReplies: fc.constantFrom(true, true, false),
});
const step = fc.record({
  kind: fc.constantFrom(
    ...([
      'otherUser',
      'otherUser',
      'otherUser',
      'hear',
      'hearAll',
      'hearAll',
      'gap',
      'gap',
    ] as const),
    ...(['serveRead', 'serveRead', 'answerRead', 'answerRead', 'answerRead', 'failRead'] as const),
    ...(['write', 'write', 'serveWrite', 'serveWrite', 'answerWrite', 'answerWrite'] as const),
    ...(['refuse', 'fail', 'loseReply', 'more', 'more', 'more', 'refetch', 'wait'] as const),
    ...(['finishReads', 'finishReads', 'toggleWatch', 'forget'] as const),
  ),
  list: fc.constantFrom(...LISTS),
  pick: fc.nat(5),
  // Most changes are to a few rows, so that they meet.
  id: fc.oneof(fc.constantFrom(1, 3), fc.nat(13)),
});
type ValueOf<Arbitrary> = Arbitrary extends fc.Arbitrary<infer Value> ? Value : never;
type Step = ValueOf<typeof step>;

async function play(
  { pageSize, isQueued, polls, takesReplies }: ValueOf<typeof setting>,
  steps: Step[],
) {
  jest.clearAllTimers();
  const server = new FakeServer(pageSize);
  const news = new News(server);
  const oracles = { a: new ListOracle('a', news), b: new ListOracle('b', news) };
  const watchers = new Map<List, Subscription>();
  const faults: unknown[] = [];
  const hasFailed = new Set<List | undefined>();
  let titles = 0;
  let failing: List | undefined;

  const edit = defineRequest({
    name: 'edit',
    concurrency: 'merge',
    work: (input: Edit) => server.call<Edit, Row>(server.writes, input),
  });
  const whole = defineQuery({
    name: 'rows',
    staleAfter: Infinity,
    keepFor: Infinity,
    refetchEvery: polls ? POLL : Infinity,
    work(list: List, _, cursor?: number) {
      if (server.reads.some(({ input }) => input.list === list)) faults.push('two reads at a time');
      if (cursor === undefined) oracles[list].refreshBegins();
      return server.call<{ list: List; cursor?: number | undefined }, Page>(server.reads, {
        list,
        cursor,
      });
    },
  });
  const isPaged = pageSize < Infinity;
  const paged = () => whole.paged(({ id }) => id);
  const rows = (isPaged ? paged() : (whole as unknown as ReturnType<typeof paged>))
    .changedBy(edit, (data, written, list) => place(data, { ...written, version: 0 }, list))
    .updatedBy(takesReplies ? [changed, edit.success] : [changed], placeIfNewer);
  const outbox = defineOutbox({ requests: [edit], retryDelay: () => RETRY });
  const runtime = createRuntime({
    modules: [isQueued ? outbox : edit, rows],
    resetOn: ['signedOut'],
    onError: ({ error, module }) => module === 'outbox' || faults.push(error),
  });
  const entryOf = (list: List) => rows.entry(runtime.getState(), list);
  const check = () => LISTS.forEach((list) => oracles[list].check(entryOf(list), failing === list));
  runtime.action$.subscribe((action: { type: string; payload?: unknown; meta?: unknown }) => {
    try {
      if (action.type === 'changed' || (action.type === 'edit/success' && takesReplies))
        news.hear(action.payload as Row);
      if (/^edit\/(success|failure|aborted)/.test(action.type)) {
        const { input } = action.meta as { input: Edit };
        for (const write of news.writes) write.hasEnded ||= write.edit.title === input.title;
        news.settle(!takesReplies);
      }
      check();
    } catch (error) {
      faults.push(error);
    }
  });

  function answer({ client }: Call<unknown>, result: unknown) {
    client.next(result as never);
    client.complete();
  }
  const watch = (list: List) => watchers.set(list, watchQuery(runtime, rows, list).subscribe());

  async function take(kind: Step['kind'], { list = 'a', pick = 0, id = 0 }: Partial<Step> = {}) {
    const read = server.reads[pick % server.reads.length];
    const sent = server.writes[pick % server.writes.length];
    const newEdit = () => ({ id, list: pick === 5 ? null : list, title: `title ${++titles}` });
    const serveWrite = () => sent && server.apply(sent.input);
    const moves: Record<Step['kind'], () => unknown> = {
      otherUser: () => server.apply(newEdit()),
      hear: () => server.socket?.length && runtime.dispatch(changed(server.socket.shift()!)),
      async hearAll() {
        while (server.socket?.length) await take('hear');
      },
      gap() {
        server.socket = server.socket ? undefined : [];
        if (server.socket) runtime.dispatch(rows.refetch());
      },
      serveRead: () => read && server.serve(read),
      answerRead() {
        if (!read) return;
        oracles[read.input.list].pageComes(server.serve(read));
        answer(read, server.serve(read));
      },
      failRead() {
        hasFailed.add((failing = read?.input.list));
        read?.client.error(new Error('down'));
      },
      async finishReads() {
        for (let pages = 0; server.reads.length; pages++) {
          assert(pages < 50, 'it reads without end');
          await take('answerRead');
        }
      },
      write() {
        const written = newEdit();
        news.writes.push({ edit: written, hasEnded: false });
        for (const each of LISTS) oracles[each].hopeFor(written);
        runtime.dispatch(edit.request(written));
      },
      serveWrite,
      answerWrite: () => sent && answer(sent, serveWrite()),
      refuse: () => sent?.client.error({ status: 422 }),
      fail: () => sent?.client.error({ status: 500 }),
      loseReply: () => serveWrite() && sent!.client.error(new TypeError('Failed to fetch')),
      more() {
        if (!isPaged) return;
        oracles[list].askMore(entryOf(list));
        runtime.dispatch(rows.more(list));
      },
      refetch: () => runtime.dispatch(rows.refetch(list)),
      wait: () => jest.advanceTimersByTime([0, RETRY, POLL][pick % 3]!),
      toggleWatch() {
        watchers.get(list)?.unsubscribe();
        if (!watchers.delete(list)) watch(list);
      },
      forget() {
        const one = pick > 1 ? list : undefined;
        for (const each of one ? [one] : LISTS) oracles[each].forget();
        if (!pick) news.writes = [];
        runtime.dispatch(pick ? rows.remove(one) : { type: 'signedOut' });
        assert.equal(entryOf(list).data, undefined);
      },
    };
    await moves[kind]();
    // An outbox goes on in microtasks.
    for (let turn = 0; isQueued && turn < 10; turn++) await Promise.resolve();
    if (faults.length) throw faults[0];
    check();
    failing = undefined;
    if (server.socket?.length === 0 && !news.writes.length) LISTS.forEach(checkIfAtRest);
  }

  function checkIfAtRest(list: List) {
    const { status, data, isFetching } = entryOf(list);
    if (!watchers.has(list) || status !== 'success' || isFetching) return;
    const expected = server.rowsOf(list).filter(({ id }) => id <= edgeOf(data));
    assert.deepEqual(data.items, expected, "at rest it isn't what the server has");
  }

  LISTS.forEach(watch);
  await take('finishReads');
  for (const each of steps) await take(each.kind, each);

  if (!server.socket) await take('gap');
  for (let turns = 0; news.writes.length; turns++) {
    assert(turns < 100, 'a write never ends');
    await take(server.writes.length ? 'answerWrite' : 'wait', { pick: 1 });
  }
  await take('hearAll');
  for (const list of LISTS) if (!watchers.has(list)) watch(list);
  await take('wait');
  await take('finishReads');
  for (const list of LISTS) {
    // A list whose read has failed says so, and waits to be asked again, even through a reset.
    if (hasFailed.has(list) && entryOf(list).status !== 'success') await take('refetch', { list });
    await take('finishReads');
    for (let pages = 0; entryOf(list).data!.next !== null; pages++) {
      assert(pages < 10, 'the list has no end');
      await take('more', { list });
      await take('finishReads');
    }
    assert.deepEqual(entryOf(list).data!.items, server.rowsOf(list));
    assert(!entryOf(list).isFetching && !entryOf(list).isLoadingMore);
  }
  runtime.dispose();
}

beforeEach(() => jest.useFakeTimers({ doNotFake: ['queueMicrotask', 'nextTick'] }));
afterEach(() => jest.useRealTimers());

it('loses no event, no row on show and no more, and at rest equals the server', async () => {
  const schedule = fc.array(step, { minLength: 1, maxLength: 90, size: 'max' });
  await fc.assert(fc.asyncProperty(setting, schedule, play), seeded(150));
}, 600_000);
