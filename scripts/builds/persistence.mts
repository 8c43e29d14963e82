import assert from 'node:assert/strict';
import { it } from 'node:test';
import { IDBFactory } from 'fake-indexeddb';
import { createStore, get } from 'idb-keyval';
import type { Build } from './load-build.mjs';
import { add, list, setGlobals, settle, slowStorage } from './set-up.mjs';

type Storage = Parameters<Build['openPersistence']>[0]['storage'];

const SIGN_OUT = { type: 'signedOut' };

export function checkPersistence(own: Build, other: Build): void {
  const start = (preloadedState = {}) =>
    own.createRuntime({
      modules: [list(own, 'todos'), list(other, 'notes')],
      resetOn: [SIGN_OUT.type],
      preloadedState,
    });
  const open = (
    build: Build,
    storage: Storage,
    { prefix = 'app', slice = 'todos', followReset = false } = {},
  ) => build.openPersistence({ storage, prefix, followReset, slices: { [slice]: { version: 1 } } });

  async function visit(build: Build, storage: Storage, followReset = false) {
    const saved = await open(build, storage, { followReset });
    const runtime = start(saved.state);
    saved.attach(runtime);
    return { saved, runtime };
  }

  void it("restores and saves through the other's persistence", async () => {
    const storage = slowStorage({ 'app:todos': ['milk'] });
    const { saved, runtime } = await visit(other, storage);
    runtime.dispatch(add('todos', 'tea'));
    await saved.close();
    assert.deepEqual(storage.data('app:todos'), ['milk', 'tea']);
  });

  void it('keeps what is stored if a reset came before the persistence was opened', async () => {
    const storage = slowStorage({ 'app:todos': ['milk'] });
    const runtime = start();
    // If each build counted events by itself, this one would now be ahead.
    for (let count = 0; count < 100; count++) runtime.dispatch(SIGN_OUT);
    const saved = await open(other, storage);
    saved.attach(runtime);
    await saved.close();
    assert.deepEqual([runtime.getState().todos, storage.data('app:todos')], [['milk'], ['milk']]);
  });

  void it('removes what is stored if a reset came between opening and attaching', async () => {
    const storage = slowStorage({ 'app:todos': ['secret'] });
    const [runtime, elsewhere] = [
      start(),
      other.createRuntime({ modules: [], resetOn: [SIGN_OUT.type] }),
    ];
    // And here the other would be.
    for (let count = 0; count < 300; count++) elsewhere.dispatch(SIGN_OUT);
    const saved = await open(other, storage);
    runtime.dispatch(SIGN_OUT);
    saved.attach(runtime);
    await saved.close();
    assert.deepEqual([runtime.getState().todos, storage.data('app:todos')], [[], undefined]);
  });

  void it("goes from one user's prefix to the next, whose persistence is the other's", async () => {
    const storage = slowStorage({ 'app:todos': ['first'], 'next:todos': ['second'] });
    const { saved, runtime } = await visit(own, storage);
    const next = await open(other, storage, { prefix: 'next' });
    await saved.close();
    runtime.dispatch(SIGN_OUT);
    next.attach(runtime);
    await next.close();
    assert.deepEqual(
      [runtime.getState().todos, storage.data('next:todos')],
      [['second'], ['second']],
    );
  });

  void it('takes turns with the other at one record', async () => {
    const storage = slowStorage();
    const tabs = [await visit(own, storage), await visit(other, storage)];
    tabs.forEach(({ runtime }, index) => runtime.dispatch(add('todos', `from ${index}`)));
    await Promise.all(tabs.map(({ saved }) => saved.close()));
    assert.deepEqual(storage.data('app:todos'), ['from 0', 'from 1']);
  });

  void it("follows a sign-out that the other's persistence has made", async () => {
    const storage = slowStorage();
    const [one, two] = [await visit(own, storage), await visit(other, storage)];
    one.runtime.dispatch(add('todos', 'unsaved secret'));
    two.runtime.dispatch(SIGN_OUT);
    await two.saved.close();
    await settle();
    assert.deepEqual(one.runtime.getState().todos, []);
    await one.saved.close();
    assert.equal(storage.data('app:todos'), undefined);
  });

  void it("never shows a user whom the other's persistence is still signing out", async () => {
    const storage = slowStorage({ 'app:todos': ['secret'] });
    const first = await visit(own, storage);
    first.runtime.dispatch(SIGN_OUT);
    const next = await visit(other, storage);
    const shown = next.runtime.getState().todos;
    await Promise.all([first.saved.close(), next.saved.close()]);
    assert.deepEqual(shown, []);
  });

  void it('shares a prefix with the other in one page, and is reset once by a sign-out', async (test) => {
    setGlobals(test, { document: new EventTarget(), indexedDB: new IDBFactory() });
    const storage = slowStorage({ 'app:todos': ['secret'], 'app:notes': ['secret'] });
    const both = [await open(own, storage), await open(other, storage, { slice: 'notes' })];
    const runtime = start();
    for (const saved of both) saved.attach(runtime);
    runtime.dispatch(SIGN_OUT);
    for (const name of ['todos', 'notes']) runtime.dispatch(add(name, 'next user'));
    for (const saved of both) await saved.flush();
    await settle();
    for (const saved of both) await saved.close();
    const stored = { todos: storage.data('app:todos'), notes: storage.data('app:notes') };
    const expected = { todos: ['next user'], notes: ['next user'] };
    assert.deepEqual([runtime.getState(), stored], [expected, expected]);
    const marker = await get<{ generation: number }>('app', createStore('epic-runtime', 'markers'));
    assert.equal(Math.floor(marker?.generation ?? 0), 1);
  });

  void it("removes the records of the other's prefix too, when it follows a sign-out", async () => {
    const storage = slowStorage({ 'editor:notes': ['secret'] });
    const [one, two] = [await visit(own, storage), await visit(own, storage, true)];
    const editor = await open(other, storage, { prefix: 'editor', slice: 'notes' });
    editor.attach(two.runtime);
    one.runtime.dispatch(SIGN_OUT);
    for (const saved of [one.saved, two.saved, editor]) await saved.close().then(settle);
    assert.deepEqual([two.runtime.getState().notes, storage.data('editor:notes')], [[], undefined]);
  });

  void it("doesn't take the other's persistence of the same page for a tab", async (test) => {
    setGlobals(test, { document: new EventTarget() });
    const storage = slowStorage();
    const { saved, runtime } = await visit(own, storage);
    const partner = await open(other, storage, { slice: 'notes' });
    await settle();
    runtime.dispatch(add('todos', 'milk'));
    await Promise.all([saved.close(), partner.close()]);
    // Beside another tab, the record would have receipts.
    assert.equal(await storage.getItem('app:todos'), '{"format":1,"version":1,"data":["milk"]}');
  });
}
