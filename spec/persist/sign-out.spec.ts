import {
  composeRuntimes,
  createRuntime,
  defineModule,
  defineReducer,
  defineRequest,
  ofType,
} from 'epic-runtime';
import { openPersistence, resetElsewhere } from 'epic-runtime/persist';
import { ignoreElements, tap } from 'rxjs';
import { fail, settle } from '../support/fixtures';
import { deferred } from '../support/http-server';
import { added, list, listReducer, openTab } from './lists';
import { memoryStorage, record } from './set-up';

afterEach(() => jest.useRealTimers());

const inbox = defineModule({ name: 'inbox', reducer: listReducer });
const ONE = { version: 1 };

describe("another tab's reset", () => {
  it('drops the slice and its unsaved actions, whatever the clock says', async () => {
    jest.useFakeTimers({ now: 2_000_000 });
    const storage = memoryStorage({ 'app:list': record(['secret']) });
    const [one, two] = [await openTab(storage), await openTab(storage)];
    two.add('unsaved secret');
    jest.setSystemTime(1_000_000);
    await one.signOut();
    await two.saved.flush();
    expect([two.items(), storage.contents()]).toEqual([[], {}]);
  });

  it('is finished by this tab, if that one gets no further than its dispatch', async () => {
    const storage = memoryStorage({
      'app:list': record(['secret']),
      'app:list:backup:1': 'secret',
    });
    const [one, two] = [await openTab(storage), await openTab(storage)];
    two.add('unsaved secret');
    storage.removeItem.mockImplementationOnce(() => fail('gone'));
    await one.signOut().catch(() => undefined);
    await two.saved.flush();
    expect([two.items(), storage.contents()]).toEqual([[], {}]);
  });

  it('leaves the slices that only this tab stores, and those that it keeps', async () => {
    const storage = memoryStorage();
    const theme = defineModule({ name: 'theme', keepOnReset: true, reducer: listReducer });
    const one = await openTab(storage, { slices: { list: ONE, theme: ONE } }, [list, theme]);
    const slices = { list: ONE, theme: ONE, inbox: ONE };
    const two = await openTab(storage, { slices }, [list, theme, inbox]);
    two.add('x');
    await one.signOut();
    await two.saved.flush();
    expect(storage.contents()).toEqual({ 'app:theme': record(['x']), 'app:inbox': record(['x']) });
  });
});

describe('a record that a reset has failed to remove', () => {
  it('fails the flush, is never shown, and goes before anything is written', async () => {
    const storage = memoryStorage({ 'app:list': record(['secret']) });
    const first = await openTab(storage);
    storage.removeItem.mockImplementation(() => fail('busy'));
    await expect(first.signOut()).rejects.toThrow('busy');
    const next = await openTab(storage);
    await expect(next.save('milk')).rejects.toThrow('busy');
    expect(next.items()).toEqual(['milk']);

    storage.removeItem.mockImplementation((key) => storage.items.delete(key));
    await next.saved.flush();
    expect(storage.contents()).toEqual({ 'app:list': record(['milk']) });
  });

  it("is removed by the newer release that wrote it, which doesn't show it", async () => {
    const storage = memoryStorage({ 'app:list': record(['secret'], 2) });
    await expect((await openTab(storage)).signOut()).rejects.toThrow(/newer/);
    const newer = await openTab(storage, { slices: { list: { version: 2 } } });
    expect([newer.items(), storage.contents()]).toEqual([[], {}]);
  });
});

it('reports each record that a reset between opening and attach removes', async () => {
  const storage = memoryStorage({ 'app:list': record(['milk']) });
  const onError = jest.fn();
  const slices = { list: ONE, inbox: ONE };
  const saved = await openPersistence({ storage, prefix: 'app', slices, onError });
  const runtime = createRuntime({ modules: [list, inbox], resetOn: ['signedOut'] });
  runtime.dispatch({ type: 'signedOut' });
  saved.attach(runtime);
  await saved.flush();
  const message: unknown = expect.stringMatching(/reset between openPersistence and attach/);
  expect(onError.mock.calls).toMatchObject([[{ slice: 'list', error: { message } }]]);
  expect(storage.contents()).toEqual({});
});

describe('followReset', () => {
  const followReset = true;

  it("resets the whole runtime once, stops the last user's replies, and tells epics", async () => {
    const storage = memoryStorage();
    const reply = deferred();
    const load = defineRequest({ name: 'load', work: () => reply.promise });
    const heard: string[] = [];
    const listener = defineModule({
      name: 'listener',
      epic: (action$) =>
        action$.pipe(
          ofType('signedOut', resetElsewhere, load.success),
          tap(({ type }) => heard.push(type)),
          ignoreElements(),
        ),
    });
    const one = await openTab(storage, { followReset });
    const two = await openTab(storage, { followReset }, [list, inbox, load, listener]);
    two.add('secret');
    two.runtime.dispatch(load.request() as never);

    one.runtime.dispatch({ type: 'signedOut' });
    await one.save('next user');
    reply.resolve();
    await settle();
    expect(heard).toEqual([resetElsewhere().type]);
    expect(two.runtime.getState()).toMatchObject({ list: ['next user'], inbox: [] });
    expect([one.items(), storage.contents()]).toEqual([
      ['next user'],
      { 'app:list': record(['next user']) },
    ]);
  });

  it('saves what a reducer does on resetElsewhere', async () => {
    const storage = memoryStorage();
    const reducer = defineReducer<string[]>([]).handleAction(resetElsewhere, () => ['bye']);
    const two = await openTab(storage, { followReset }, [defineModule({ name: 'list', reducer })]);
    await (await openTab(storage)).signOut();
    await two.saved.flush();
    expect(storage.contents()).toEqual({ 'app:list': record(['bye']) });
  });

  it("has a closed tab's records removed by a tab that doesn't know them, unless kept", async () => {
    const storage = memoryStorage();
    const theme = defineModule({ name: 'theme', keepOnReset: true, reducer: listReducer });
    const options = { followReset, slices: { inbox: ONE, theme: ONE } };
    const mail = await openTab(storage, options, [inbox, theme]);
    mail.add('x');
    await mail.saved.close();
    await (await openTab(storage)).signOut();
    expect(storage.contents()).toEqual({ 'app:theme': record(['x']) });
    expect((await openTab(storage, options, [inbox])).saved.state).toEqual({ theme: ['x'] });
  });

  it("has a second flush remove this tab's record, if the first has failed to", async () => {
    const storage = memoryStorage();
    const two = await openTab(storage, { followReset, slices: { inbox: ONE } }, [inbox]);
    two.add('secret');
    await two.saved.close();
    const one = await openTab(storage);
    const remove = storage.removeItem.getMockImplementation()!;
    storage.removeItem.mockImplementation((key) =>
      key === 'app:inbox' ? fail('no') : remove(key),
    );
    await expect(one.signOut()).rejects.toThrow(/app:inbox/);
    storage.removeItem.mockImplementation(remove);
    await one.saved.flush();
    expect(storage.contents()).toEqual({});
  });

  describe('in a runtime with a second prefix', () => {
    async function withEditor(storage: ReturnType<typeof memoryStorage>) {
      const tab = await openTab(storage, { followReset }, [list, inbox]);
      const slices = { inbox: ONE };
      const editor = await openPersistence({ storage, prefix: 'editor', slices, followReset });
      editor.attach(tab.runtime);
      const resets: unknown[] = [];
      tab.runtime.action$.pipe(ofType(resetElsewhere)).subscribe((each) => resets.push(each));
      return { ...tab, resets, flush: () => Promise.all([tab.saved.flush(), editor.flush()]) };
    }

    it("removes that prefix's records too, though the other tab doesn't know them", async () => {
      const storage = memoryStorage();
      const [one, two] = [await openTab(storage, { followReset }), await withEditor(storage)];
      two.add('secret');
      await two.flush();
      await one.signOut();
      await two.flush().then(settle);
      expect([two.runtime.getState(), storage.contents()]).toEqual([{ list: [], inbox: [] }, {}]);
    });

    it("follows once, and leaves the next user's data, if the other tab has both", async () => {
      const storage = memoryStorage();
      const [one, two] = [await withEditor(storage), await withEditor(storage)];
      one.runtime.dispatch({ type: 'signedOut' });
      one.add('next');
      await one.flush();
      await two.flush().then(settle);
      expect([one.resets.length, two.resets.length, storage.contents()]).toEqual([
        0,
        1,
        { 'app:list': record(['next']), 'editor:inbox': record(['next']) },
      ]);
    });
  });

  it("doesn't take a composite's other member for another tab", async () => {
    const storage = memoryStorage();
    const member = (name: string) =>
      openTab(storage, { followReset, slices: { [name]: ONE } }, [name === 'list' ? list : inbox]);
    const [one, two] = [await member('list'), await member('inbox')];
    const app = composeRuntimes({ one: one.runtime, two: two.runtime });
    app.dispatch({ type: 'signedOut' });
    app.dispatch(added('next user'));
    await Promise.all([one.saved.flush(), two.saved.flush()]);
    await settle();
    const next = record(['next user']);
    expect(storage.contents()).toEqual({ 'app:list': next, 'app:inbox': next });
  });

  it('follows a reset that came between opening and attach, in a runtime with no resetOn', async () => {
    const storage = memoryStorage({ 'app:list': record(['secret']) });
    const saved = await openPersistence({
      storage,
      prefix: 'app',
      slices: { list: ONE },
      followReset,
    });
    await (await openTab(storage)).signOut();
    const preloadedState = { ...saved.state, inbox: ['secret'] };
    const runtime = createRuntime({ modules: [list, inbox], preloadedState });
    saved.attach(runtime);
    expect(runtime.getState()).toEqual({ list: [], inbox: [] });
    await saved.close();
    expect(storage.contents()).toEqual({});
  });

  it('has to be true or false, and an outbox has to be one', async () => {
    const open = (options: object) => openTab(memoryStorage(), options);
    await expect(open({ followReset: 'yes' })).rejects.toThrow(/followReset to be true or false/);
    await expect(open({ outbox: list })).rejects.toThrow(/what defineOutbox returns/);
  });
});
