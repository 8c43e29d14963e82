/* eslint-disable @typescript-eslint/no-unsafe-call, @typescript-eslint/no-unsafe-member-access, @typescript-eslint/no-unsafe-return -- the apps are as loose as JavaScript ones */
import { anyService, type SweepCall } from 'epic-runtime/testing';
import * as rx from 'rxjs';
import { expectSkipped, onSave, reducerOf, sweep, type Loose } from './set-up';

/** What `look` makes of the payload, the services and the action, in the first run of a sweep. */
async function seenBy(
  look: (payload: Loose, services: Loose) => unknown,
  dependencies: unknown = anyService(),
) {
  const [seen, calls] = [[] as unknown[], [] as string[]];
  let runs = 0;
  await sweep({
    dependencies: () => (runs++, dependencies),
    answer: ({ name }: SweepCall) => {
      if (runs === 1 && !seen.length) calls.push(name);
    },
    epic: onSave(async ({ payload }, services) => {
      if (runs === 1 && !seen.length) seen.push(await look(payload, services));
      return { type: 'looked' };
    }),
  });
  return { seen: seen[0], calls };
}

describe('a placeholder', () => {
  it.each<[string, (payload: Loose) => unknown, unknown]>([
    [
      'has every field',
      (payload) => `${payload.user.address.street}`,
      'payload1_user_address_street',
    ],
    ['gives the same field each time', (payload) => payload.id === payload.id, true],
    [
      'is a list of one',
      (payload) => [payload.length, [...payload].length, payload.map(String)],
      [1, 1, ['payload1_0']],
    ],
    ['can be added to', (payload) => (payload.items.push(2), payload.items.length), 2],
    [
      'keeps the fields that were read when it is spread',
      (payload) => (payload.id, Object.keys({ ...payload })),
      ['id'],
    ],
    ['has the methods of a string', (payload) => payload.name.toUpperCase(), 'PAYLOAD1_NAME'],
    ['is a number', (payload) => payload.count * 2, 2],
    ['can be written as JSON', (payload) => JSON.stringify({ payload }), '{"payload":"payload1"}'],
    ['takes a value', (payload) => ((payload.id = 7), payload.id), 7],
    [
      'has fields when it is frozen',
      (payload) => String(Object.freeze<Loose>(payload).id),
      'payload1_id',
    ],
    [
      'is one value to RxJS',
      async (payload) => (await rx.firstValueFrom(rx.of(payload))) === payload,
      true,
    ],
    ['ends a chain of parents', (payload) => payload.parent.parent.parent, undefined],
  ])('%s', async (_, look, expected) => {
    expect((await seenBy(look)).seen).toEqual(expected);
  });

  it('has no error and a status of 200 as an answer', async () => {
    const { seen } = await seenBy(async (_, { api }) => {
      const { error, status } = await api.get();
      return [error, status];
    });
    expect(seen).toEqual([undefined, 200]);
  });

  it("doesn't let a loop over it hang the sweep", () => {
    const drain = ({ payload }: Loose) => {
      while (payload.hasNext());
      return {};
    };
    return expectSkipped(
      { reducer: reducerOf({}, { save: drain }) },
      'a placeholder may be to blame',
    );
  });
});

describe('anyService', () => {
  it.each<[string, (services: Loose) => unknown, string[]]>([
    ['an awaited method', ({ api }) => api.notes.put(), ['api.notes.put']],
    [
      'a subscribed one',
      ({ api }) => rx.lastValueFrom(rx.merge(api.a(), api.b().pipe(rx.take(1)))),
      ['api.a', 'api.b'],
    ],
    [
      'one that is awaited twice',
      async ({ api }) => ((result) => Promise.all([result, result]))(api.get()),
      ['api.get'],
    ],
    ['one that is only called', ({ api }) => void api.track(), []],
    [
      'one at the end of concat',
      ({ api }) => rx.lastValueFrom(rx.concat([1], api.get())),
      ['api.get'],
    ],
    ['a builder', ({ db }) => db.collection('notes').doc(1).get(), ['db.collection.doc.get']],
    [
      'a method named subscribe, of a service that was looked up',
      ({ all }) => all.get('feed').subscribe('prices'),
      ['all.get.subscribe'],
    ],
    ['a class', ({ sdk }) => new sdk.Client().get(), ['sdk.Client.get']],
    [
      'a method that is bound or applied',
      async ({ api }) => [await api.a.bind(api)(), await api.b.call(undefined)],
      ['api.a', 'api.b'],
    ],
    [
      'methods named call and subscribe',
      async ({ rpc }) => [await rpc.call('sum'), await rpc.subscribe('news')],
      ['rpc.call', 'rpc.subscribe'],
    ],
  ])('counts the calls of %s', async (_, use, calls) => {
    expect((await seenBy((_, services) => use(services))).calls).toEqual(calls);
  });

  it('begins each name with its own', async () => {
    const { calls } = await seenBy(
      async (_, { get, api }) => [await get(), await api.default.put()],
      { get: anyService('get'), api: anyService('notes') },
    );
    expect(calls).toEqual(['get', 'notes.put']);
  });

  it('is silent where a property is used as a stream', async () => {
    const look = (_: unknown, { socket }: Loose) => {
      socket.closed$.subscribe(() => undefined).unsubscribe();
      const all$ = rx.merge(socket.opened.pipe(rx.map(String)), rx.timer(500), socket.message$);
      return rx.firstValueFrom(all$);
    };
    expect(await seenBy(look)).toEqual({ seen: 0, calls: [] });
  });

  it.each([
    ['before the call', () => AbortSignal.abort('Stop')],
    [
      'during it',
      () =>
        ((controller) => (setTimeout(() => controller.abort('Stop'), 1), controller.signal))(
          new AbortController(),
        ),
    ],
  ])('obeys a signal that aborts %s', async (_, signal) => {
    const { seen } = await seenBy((_, { api }) =>
      api.get('a', { signal: signal() }).catch((error: unknown) => error),
    );
    expect(seen).toBe('Stop');
  });

  it('is never answered outside a sweep, and starts no timer', () => {
    const next = jest.fn();
    expect(anyService()().subscribe({ next, error: next }).closed).toBe(false);
    expect(next).not.toHaveBeenCalled();
  });

  it('refuses a name that is no string', () => {
    expect(() => anyService({} as never)).toThrow("a service's name to be a string");
  });
});
