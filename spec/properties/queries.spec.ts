// A query with optimistic appends, against a server whose every step a schedule decides. The oracle
// knows what the server has and what the user did, and nothing of how a query works.
import { createRuntime, defineRequest } from 'epic-runtime';
import { defineQuery, watchQuery } from 'epic-runtime/query';
import fc from 'fast-check';
import assert from 'node:assert/strict';
import { Observable, type Subscriber, type Subscription } from 'rxjs';
import { seeded } from './seed';

const LISTS = ['a', 'b'] as const;
type List = (typeof LISTS)[number];
const KEEP_FOR = 1000;
const POLL = 300;

interface Append {
  readonly item: number;
  readonly lists: readonly List[];
}

/** A call on its way. It is `served` once the server has acted on it. */
interface Call<Input, Result> {
  readonly input: Input;
  readonly client: Subscriber<Result>;
  served?: { readonly result: Result };
}

class FakeServer {
  readonly lists: Record<List, number[]> = { a: [], b: [] };
  readonly reads: Call<List, number[]>[] = [];
  readonly writes: Call<Append, null>[] = [];

  call<Input, Result>(calls: Call<Input, Result>[], input: Input): Observable<Result> {
    return new Observable((client) => {
      const call = { input, client };
      calls.push(call);
      return () => calls.splice(calls.indexOf(call), 1);
    });
  }

  serveRead(call: Call<List, number[]>) {
    return (call.served ??= { result: [...this.lists[call.input]] }).result;
  }

  serveWrite(call: Call<Append, null>) {
    if (!call.served) for (const list of call.input.lists) this.lists[list].push(call.input.item);
    return (call.served = { result: null }).result;
  }
}

/** What may be shown for one list. */
class Oracle {
  /** Writes that began while the list had data, and haven't ended. */
  readonly hopedFor = new Set<number>();
  /** Items that were on show, and are known to be on the server. */
  readonly certain = new Set<number>();
  hasData = false;
  unwatchedAt = -Infinity;
  watchers: Subscription[] = [];

  forget() {
    this.hopedFor.clear();
    this.certain.clear();
    this.hasData = false;
  }

  check(shown: number[] | undefined, onServer: number[]) {
    if (!shown) {
      const hasExpired = Date.now() - this.unwatchedAt >= KEEP_FOR && !this.hopedFor.size;
      assert(!this.hasData || hasExpired, 'the data has gone');
      this.forget();
      return;
    }
    this.hasData = true;
    assert.equal(new Set(shown).size, shown.length, 'a patch applies twice');
    for (const item of this.certain) assert(shown.includes(item), 'it has gone back');
    const hoped = shown.filter((item) => this.hopedFor.has(item));
    assert.deepEqual(hoped, [...this.hopedFor], 'the patches are not those in flight, in order');
    for (const item of shown.filter((each) => !this.hopedFor.has(each))) {
      assert(onServer.includes(item), 'a failed write is on show');
      this.certain.add(item);
    }
  }
}

const step = fc.record({
  kind: fc.constantFrom(
    ...(['write', 'write', 'write', 'writeAll', 'watch', 'watch', 'unwatch', 'wait'] as const),
    ...(['serveRead', 'serveRead', 'answerRead', 'answerRead', 'answerRead', 'failRead'] as const),
    ...(['serveWrite', 'answerWrite', 'answerWrite', 'failWrite', 'loseReply', 'abort'] as const),
    ...(['refetch', 'put', 'request', 'otherUser', 'reset'] as const),
  ),
  list: fc.constantFrom(...LISTS),
  pick: fc.nat(3),
});
type Step = typeof step extends fc.Arbitrary<infer Value> ? Value : never;

function play(steps: Step[], polls: boolean) {
  jest.clearAllTimers();
  const server = new FakeServer();
  const oracles = { a: new Oracle(), b: new Oracle() };
  const faults: unknown[] = [];
  let lastItem = 0;
  /** The lists for which the app has asked for a read that has yet to begin. */
  const asked = new Set<List>();

  const append = defineRequest({
    name: 'append',
    key: ({ item }) => item,
    work: (input: Append) => server.call(server.writes, input),
  });
  const query = defineQuery({
    name: 'list',
    staleAfter: Infinity,
    keepFor: KEEP_FOR,
    refetchEvery: polls ? POLL : Infinity,
    work(list: List) {
      if (server.reads.some(({ input }) => input === list)) faults.push('two reads at a time');
      if (!asked.delete(list) && oracles[list].hopedFor.size) faults.push('a read during a write');
      return server.call(server.reads, list);
    },
  })
    .staleOn('changedElsewhere')
    .changedBy(
      append,
      (items, { item }) => [...items, item],
      ({ lists }, list) => lists.includes(list),
    );
  const runtime = createRuntime({
    modules: [append, query],
    resetOn: ['signedOut'],
    onError: ({ error }) => faults.push(error),
  });
  const entryOf = (list: List) => query.entry(runtime.getState(), list);
  runtime.state$.subscribe((state) => {
    for (const list of LISTS)
      oracles[list].check(query.entry(state, list).data, server.lists[list]);
  });

  const lastSeen = new Map<List, unknown>();
  function watch(list: List) {
    const watcher = watchQuery(runtime, query, list).subscribe((each) => lastSeen.set(list, each));
    oracles[list].watchers.push(watcher);
    oracles[list].unwatchedAt = Infinity;
  }
  function unwatch(list: List) {
    const oracle = oracles[list];
    if (oracle.watchers.length === 1) oracle.unwatchedAt = Date.now();
    oracle.watchers.pop()?.unsubscribe();
  }
  function write(lists: readonly List[]) {
    const item = ++lastItem;
    for (const list of lists) if (oracles[list].hasData) oracles[list].hopedFor.add(item);
    runtime.dispatch(append.request({ item, lists }));
  }
  function answer<Result>({ client }: Call<unknown, Result>, result: Result) {
    client.next(result);
    client.complete();
  }
  function endWrite(call: Call<Append, null>, ending: 'success' | 'failure' | 'aborted') {
    const { item } = call.input;
    if (ending === 'success') server.serveWrite(call);
    for (const oracle of Object.values(oracles)) {
      if (oracle.hopedFor.delete(item) && ending === 'success') oracle.certain.add(item);
    }
    if (ending === 'success') answer(call, null);
    else if (ending === 'failure') call.client.error(new Error('down'));
    else runtime.dispatch(append.cancel(call.input));
  }

  function take({ kind, list, pick }: Step) {
    const read = server.reads[pick % server.reads.length];
    const sent = server.writes[pick % server.writes.length];
    const moves: Record<Step['kind'], () => unknown> = {
      watch: () => watch(list),
      unwatch: () => unwatch(list),
      wait: () => jest.advanceTimersByTime([0, POLL, POLL, KEEP_FOR][pick]!),
      write: () => write([list]),
      writeAll: () => write(LISTS),
      serveRead: () => read && server.serveRead(read),
      answerRead: () => read && answer(read, server.serveRead(read)),
      failRead: () => read?.client.error(new Error('down')),
      serveWrite: () => sent && server.serveWrite(sent),
      answerWrite: () => sent && endWrite(sent, 'success'),
      failWrite: () => sent && endWrite(sent, 'failure'),
      loseReply: () => sent && (server.serveWrite(sent), endWrite(sent, 'failure')),
      abort: () => sent && endWrite(sent, 'aborted'),
      refetch: () => runtime.dispatch(query.refetch(list)),
      put: () => runtime.dispatch(query.put([...server.lists[list]], list)),
      request() {
        asked.add(list);
        runtime.dispatch(query.request(list));
      },
      otherUser() {
        server.lists[list].push(++lastItem);
        runtime.dispatch({ type: 'changedElsewhere' });
      },
      reset() {
        for (const oracle of Object.values(oracles)) oracle.forget();
        runtime.dispatch({ type: 'signedOut' });
        for (const each of LISTS) assert.equal(entryOf(each).data, undefined);
      },
    };
    moves[kind]();
    assert.deepEqual(faults, []);
    for (const each of LISTS) {
      if (oracles[each].watchers.length) assert.equal(lastSeen.get(each), entryOf(each));
    }
  }

  function drain() {
    take({ kind: 'wait', list: 'a', pick: 0 });
    while (server.writes.length) take({ kind: 'answerWrite', list: 'a', pick: 0 });
    for (let reads = 0; server.reads.length; reads++) {
      assert(reads < 4, 'it reads without end');
      take({ kind: 'answerRead', list: 'a', pick: 0 });
    }
  }

  watch('a');
  drain();
  steps.forEach(take);

  // What is watched converges by itself, unless its read has failed. The rest does once it is watched.
  drain();
  for (const list of LISTS) {
    if (!oracles[list].watchers.length || entryOf(list).status !== 'success') watch(list);
  }
  drain();
  for (const list of LISTS) assert.deepEqual(entryOf(list).data, server.lists[list]);

  for (const list of LISTS) while (oracles[list].watchers.length) unwatch(list);
  assert.equal(jest.getTimerCount(), 0);
  jest.advanceTimersByTime(KEEP_FOR);
  // A new watch drops what has expired. All that is left then is what a first watch would make.
  const fresh = createRuntime({ modules: [query] });
  for (const each of [runtime, fresh]) {
    each.dispatch(query.watch('a'));
    each.dispatch(query.cancel());
  }
  assert.deepEqual(faults, []);
  expect(runtime.getState().list).toEqual(fresh.getState().list);
  runtime.dispose();
  fresh.dispose();
}

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

it('never shows an older value or a patch twice, converges, and leaves nothing behind', () => {
  const schedule = fc.array(step, { minLength: 20, maxLength: 80, size: 'max' });
  fc.assert(fc.property(schedule, fc.boolean(), play), seeded(150));
});
