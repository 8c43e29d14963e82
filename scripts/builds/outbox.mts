import assert from 'node:assert/strict';
import { it } from 'node:test';
import type { Build } from './load-build.mjs';
import { settle, slowStorage } from './set-up.mjs';

/** The build that each part of an app comes from. */
type Parts = Record<'request' | 'outbox' | 'persistence', Build>;

export function checkOutbox(own: Build, other: Build): void {
  /** Opens an app whose server gets each write, and answers only if `answers`. */
  async function visit(parts: Parts, storage: ReturnType<typeof slowStorage>, answers: boolean) {
    const received: string[] = [];
    const defineSend = () =>
      parts.request.defineRequest({
        name: 'send',
        work: (text: string) =>
          new Promise<void>((resolve) => {
            received.push(text);
            if (answers) resolve();
          }),
      });
    const send = defineSend();
    const outbox = parts.outbox.defineOutbox({ requests: [send], version: 1 });
    const saved = await parts.persistence.openPersistence({
      storage,
      prefix: 'app',
      slices: {},
      outbox,
    });
    const runtime = own.createRuntime({ modules: [outbox], preloadedState: saved.state });
    saved.attach(runtime);
    async function write(text: string): Promise<void> {
      runtime.dispatch(send.request(text));
      await saved.flush();
      await settle();
    }
    async function leave(): Promise<void> {
      runtime.dispose();
      await saved.close();
    }
    return { runtime, defineSend, received, write, leave };
  }

  for (const part of ['request', 'outbox', 'persistence'] as const) {
    void it(`keeps a write through dispose and sends it later, with the other's ${part}`, async () => {
      const parts = { request: own, outbox: own, persistence: own, [part]: other };
      const storage = slowStorage();
      const first = await visit(parts, storage, false);
      await first.write('hello');
      await first.leave();

      const next = await visit(parts, storage, true);
      await next.write('again');
      await settle();
      await next.leave();
      assert.deepEqual([first.received, next.received], [['hello'], ['hello', 'again']]);
      assert.deepEqual(storage.data('app:outbox'), []);
    });
  }

  void it("leaves a write to the other's outbox for as long as that is sending it", async () => {
    const storage = slowStorage();
    const first = await visit(
      { request: other, outbox: other, persistence: other },
      storage,
      false,
    );
    await first.write('hello');
    const second = await visit({ request: own, outbox: own, persistence: own }, storage, true);
    await settle();
    const meanwhile = [...second.received];
    await first.leave();
    await settle();
    await settle();
    await second.leave();
    assert.deepEqual([meanwhile, second.received], [[], ['hello']]);
  });

  void it("keeps a write in the other's outbox while its request is replaced", async () => {
    const storage = slowStorage();
    const app = await visit({ request: own, outbox: other, persistence: own }, storage, false);
    await app.write('hello');
    app.runtime.replace(app.defineSend());
    await settle();
    await app.leave();
    assert.deepEqual(app.received, ['hello', 'hello']);
  });
}
