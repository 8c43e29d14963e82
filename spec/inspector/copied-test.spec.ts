import { setTimeout as sleep } from 'node:timers/promises';
import {
  composeRuntimes,
  createRuntime,
  defineModule,
  defineRequest,
  hydrate,
  ofType,
} from 'epic-runtime';
import { defineOutbox } from 'epic-runtime/persist';
import { defineQuery, watchQuery } from 'epic-runtime/query';
import { debounceTime, map, NEVER, of, Subject, type Observable } from 'rxjs';
import { marbleTest } from '../../src/inspector/replay/marble-test';
import { runCopy, type Reply } from './run-copy';
import { record } from './set-up';

interface Api {
  read(name: string): Promise<string[]>;
  add(text: string): Promise<string>;
  socket: Observable<string>;
}
interface Said {
  type: string;
  payload?: string;
}

const add = defineRequest.withTypes<{ dependencies: Api }>()({
  name: 'add',
  work: (text: string, { dependencies }) => dependencies.add(text),
});
const list = defineQuery
  .withTypes<{ dependencies: Api }>()({
    name: 'list',
    work: (name: string, { dependencies }) => dependencies.read(name),
  })
  .changedBy(add, (items, text) => [...items, text]);
const outbox = defineOutbox({ requests: [add], retryDelay: () => 5 });

const logOf = (mark = '', answer = 'settled') =>
  defineModule({
    name: 'log',
    reducer: (log: string[] = [], { type }: Said) =>
      /^(started|typed|heard)$/.test(type) ? [...log, type + mark] : log,
    epics: {
      start: () => of({ type: 'started' }),
      settle: (action$) =>
        action$.pipe(
          ofType('typed'),
          debounceTime(10),
          map(() => ({ type: answer })),
        ),
      listen: (_action$, _state$, { socket }: Api) =>
        socket.pipe(map((payload) => ({ type: 'heard', payload }))),
    },
  });
const log = logOf();
const modules = [log, list, outbox];
const dependencies = (reply: Reply) => ({ read: reply.list, add: reply.add, socket: NEVER });

function start(own: Partial<Api> = {}, first: object[] = modules) {
  const socket = new Subject<string>();
  const api: Api = {
    read: (name) => sleep(15, [name]),
    add: (text) => sleep(15, text),
    socket,
    ...own,
  };
  const runtime = createRuntime({ modules: first as typeof modules, dependencies: api });
  const { recording } = record(runtime);
  const watch = (name: string) => watchQuery(runtime, list, name).subscribe();
  async function copy() {
    await sleep(30);
    await runtime.whenIdle();
    // A user's click comes a while after the last action.
    await sleep(30);
    return marbleTest(recording);
  }
  return { runtime, recording, socket, watch, copy };
}

async function expectToPass(source: string, sign: string) {
  expect(source).toContain(sign);
  expect(source).not.toContain("can't reproduce");
  await runCopy(source, modules, dependencies);
}

describe('a copied test passes', () => {
  it('from the state at the start, and fails with a wrong reducer or epic', async () => {
    const { runtime, copy } = start();
    runtime.dispatch({ type: 'typed' });
    const source = await copy();
    await expectToPass(source, '["started", "typed"]');
    await expect(runCopy(source, [logOf('!')], dependencies)).rejects.toThrow('typed!');
    await expect(runCopy(source, [logOf('', 'other')], dependencies)).rejects.toThrow(
      'actions differ',
    );
  });

  it('with a queued write to an entry that was watched before the recording', async () => {
    const { runtime, recording, watch, copy } = start();
    watch('a');
    await runtime.whenIdle();
    recording.clear();
    runtime.dispatch(add.request('b'));
    await expectToPass(await copy(), 'list/success');
  });

  it('with a read and a write that were in flight at the start', async () => {
    const { runtime, recording, watch, copy } = start();
    watch('a');
    runtime.dispatch(add.request('b'));
    runtime.dispatch(add.request('c'));
    recording.clear();
    await expectToPass(await copy(), 'add/success');
  });

  it('with one cached entry that is fresh and one that is stale', async () => {
    const { runtime, recording, watch, copy } = start();
    const watches = [watch('fresh'), watch('stale')];
    await runtime.whenIdle();
    for (const each of watches) each.unsubscribe();
    runtime.dispatch(list.refetch('stale'));
    recording.clear();
    watch('fresh');
    watch('stale');
    await expectToPass(await copy(), 'list/request');
  });

  it('with replies that overtake each other, and one that fails', async () => {
    const read = (name: string) =>
      name === 'bad'
        ? Promise.reject(Object.assign(new Error('No'), { code: 404 }))
        : sleep(name === 'slow' ? 25 : 5, [name]);
    const { watch, copy } = start({ read });
    for (const name of ['slow', 'quick', 'bad']) watch(name);
    await expectToPass(await copy(), 'list/failure');
  });

  it('when a busy page took a keystroke before a debounce that was overdue', async () => {
    const { runtime, recording, copy } = start();
    recording.timers.tick(Date.now() - 20);
    runtime.dispatch({ type: 'typed' });
    for (const end = Date.now() + 40; Date.now() < end;);
    runtime.dispatch({ type: 'typed' });
    await expectToPass(await copy(), 'settled');
  });

  it('when several actions came in the millisecond before a debounce', async () => {
    const { runtime, copy } = start();
    for (let n = 0; n < 5; n++) runtime.dispatch({ type: 'typed' });
    await expectToPass(await copy(), 'settled');
  });

  it('with a module that was loaded during the recording', async () => {
    const { runtime, copy } = start({}, []);
    runtime.dispatch({ type: 'opened' });
    runtime.add(log);
    await expectToPass(await copy(), '"started" came from the epic "log.start" as it started');
  });

  it("with an action that an epic made from a page's event", async () => {
    const { runtime, socket, copy } = start();
    runtime.dispatch({ type: 'opened' });
    Object.assign(globalThis, { event: { type: 'message' } });
    socket.next('hello');
    Reflect.deleteProperty(globalThis, 'event');
    await expectToPass(await copy(), 'at a "message" event');
  });

  it("for one member of a composite, with the others' actions as its input", async () => {
    const { runtime } = start();
    const epic = (action$: Observable<Said>) =>
      action$.pipe(
        ofType('pressed'),
        map(() => ({ type: 'typed' })),
      );
    const app = composeRuntimes({ keys: createRuntime({ modules: [] }), runtime }, { epic });
    const { recording } = record(app);
    app.dispatch({ type: 'pressed' });
    await sleep(30);
    await expectToPass(marbleTest(recording), '"typed" came from the composite');
  });
});

describe("a copied test says that it can't reproduce", () => {
  it('a time that an epic read from the clock', async () => {
    const stamp = defineModule({
      name: 'stamp',
      epic: (action$) =>
        action$.pipe(
          ofType('typed'),
          map(() => ({ type: 'stamped', payload: Date.now() })),
        ),
    });
    const { runtime, copy } = start({}, [stamp]);
    runtime.dispatch({ type: 'typed' });
    expect(await copy()).toContain(
      `can't reproduce the id or the time that an epic put in "stamped"`,
    );
  });

  it('a slice that was replaced with no action', async () => {
    const { runtime, copy } = start();
    runtime.dispatch({ type: 'typed' });
    hydrate(runtime, { log: [] });
    expect(await copy()).toContain(`can't reproduce the change of "log"`);
  });

  it('the failed tries of a queued write', async () => {
    const tries = jest.fn().mockRejectedValueOnce(new Error('Offline')).mockResolvedValue('b');
    const { runtime, copy } = start({ add: tries });
    runtime.dispatch(add.request('b'));
    expect(await copy()).toContain("can't reproduce the failed tries");
  });

  it('the class of an error, or the retries before it', async () => {
    const work = () => Promise.reject(new URIError('Bad address'));
    const load = defineRequest({ name: 'load', retry: 1, work, onFailure: () => undefined });
    const { runtime, copy } = start({}, [load as never]);
    runtime.dispatch(load.request());
    const source = await copy();
    expect(source).toContain(`can't reproduce the retries of "load/request"`);
    expect(source).toContain(`can't reproduce the class of the error of "load/request"`);
  });

  it('a history that has lost its beginning', async () => {
    const { runtime, recording, copy } = start();
    for (let n = 0; n < 800; n++) runtime.dispatch({ type: `type${n}` });
    expect(recording.history.marbles).toHaveLength(500);
    expect(await copy()).toContain('Actions are missing');
  });
});
