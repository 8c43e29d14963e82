import assert from 'node:assert/strict';
import { createRuntime, defineRequest } from 'epic-runtime';
import { defineOutbox, openPersistence } from 'epic-runtime/persist';
import { defineQuery, loadQuery } from 'epic-runtime/query';

export interface OutboxJob {
  readonly entries: number;
  readonly phase: 'queue' | 'drain';
  readonly peer: boolean;
}

export interface BurstJob {
  readonly writes: number;
  readonly step: 'queue' | 'cancel' | 'resume';
  readonly app: 'stored' | 'in memory' | 'before attach' | 'with a query';
}

const storageOn = (texts: Map<string, string>) => ({
  getItem: (key: string) => texts.get(key),
  setItem: (key: string, text: string) => texts.set(key, text),
  removeItem: (key: string) => texts.delete(key),
});

const comment = (n: number) => ({
  article: 'rivers',
  text: `Comment number ${n}, of a usual length.`,
});

/** Each returns the milliseconds that queueing, one write at a time, and draining took. */
async function ours(entries: number): Promise<number[]> {
  let [isOnline, sent] = [false, 0];
  const send = defineRequest({
    name: 'send',
    work: (_: object) =>
      isOnline ? Promise.resolve(sent++) : Promise.reject(new Error('Offline')),
  });
  const outbox = defineOutbox({ requests: [send], retryDelay: () => 3_600_000 });
  const saved = await openPersistence({
    storage: storageOn(new Map()),
    prefix: 'bench',
    slices: {},
    outbox,
  });
  const runtime = createRuntime({ modules: [outbox] });
  saved.attach(runtime);

  const began = performance.now();
  for (let n = 0; n < entries; n++) {
    runtime.dispatch(send.request(comment(n)));
    await runtime.whenIdle();
  }
  const queued = performance.now();
  assert.equal(runtime.getState().outbox.filter(({ isStored }) => isStored).length, entries);
  isOnline = true;
  runtime.dispatch(outbox.retry());
  await runtime.whenIdle();
  const drained = performance.now();
  assert.equal(sent, entries);
  await saved.close();
  return [queued - began, drained - queued];
}

/** The least that a queue in one record does: read it, change it and write it, for each change. */
function byHand(entries: number): number[] {
  let text = '[]';
  const change = (edit: (queue: object[]) => unknown): void => {
    const queue = JSON.parse(text) as object[];
    edit(queue);
    text = JSON.stringify(queue);
  };
  const began = performance.now();
  for (let n = 0; n < entries; n++) {
    change((queue) => queue.push({ id: crypto.randomUUID(), request: 'send', input: comment(n) }));
  }
  const queued = performance.now();
  for (let n = 0; n < entries; n++) change((queue) => queue.shift());
  assert.equal(text, '[]');
  return [queued - began, performance.now() - queued];
}

/** Microseconds for each entry, on a storage in memory and with a server that answers at once. */
export async function queue({ entries, phase, peer }: OutboxJob): Promise<number> {
  const run = peer ? byHand : ours;
  for (let warmUp = 0; warmUp < 5; warmUp++) await run(100);
  const [queueing = NaN, draining = NaN] = await run(entries);
  return ((phase === 'queue' ? queueing : draining) * 1000) / entries;
}

/** An app that is offline, so that its writes stay queued. */
async function visit(app: BurstJob['app'], texts: Map<string, string>) {
  const send = defineRequest({ name: 'send', work: (_: object) => Promise.reject(new Error()) });
  const outbox = defineOutbox({ requests: [send], retryDelay: () => 3_600_000 });
  const count = defineQuery({ name: 'count', work: () => Promise.resolve(0) }).changedBy(
    send,
    (comments) => comments + 1,
  );
  const saved =
    app === 'in memory'
      ? undefined
      : await openPersistence({ storage: storageOn(texts), prefix: 'bench', slices: {}, outbox });
  const runtime = createRuntime({ modules: [outbox] });
  const attach = () => saved?.attach(runtime);
  if (app !== 'before attach') attach();
  if (app === 'with a query') await loadQuery(runtime, count, undefined);
  return {
    queue(writes: number) {
      for (let n = 0; n < writes; n++) runtime.dispatch(send.request(comment(n)));
      if (app === 'before attach') attach();
    },
    cancel: () => runtime.dispatch(send.cancel()),
    /** Waits until the queue has this length, is saved, and its first write has been tried. */
    async settle(length: number, tries: number) {
      const entries = () => runtime.getState().outbox;
      do {
        await new Promise(setImmediate);
        await runtime.whenIdle();
      } while ((entries()[0]?.tries ?? tries) < tries);
      assert.equal(entries().length, length);
      assert.ok(entries().every(({ isStored }) => isStored === Boolean(saved)));
    },
    async close() {
      await saved?.close();
      runtime.dispose();
    },
  };
}

/** Not the clock: a burst is one long sample, and other work on the machine would swamp it. */
function processorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function timeBurst({ writes, step, app }: BurstJob): Promise<number> {
  const texts = new Map<string, string>();
  let page = await visit(app, texts);
  let began = processorMs();
  page.queue(writes);
  await page.settle(writes, 1);
  if (step === 'cancel') {
    began = processorMs();
    page.cancel();
    await page.settle(0, 0);
  } else if (step === 'resume') {
    await page.close();
    began = processorMs();
    page = await visit(app, texts);
    await page.settle(writes, 2);
  }
  const took = processorMs() - began;
  await page.close();
  return took;
}

/** Milliseconds of processor time for one step with all the writes of a burst, until it has been saved. */
export async function burst(job: BurstJob): Promise<number> {
  for (let warmUp = 0; warmUp < 3; warmUp++) await timeBurst({ ...job, writes: 1000 });
  return timeBurst(job);
}
