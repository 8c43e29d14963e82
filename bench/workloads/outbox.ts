import assert from 'node:assert/strict';
import { createRuntime, defineRequest } from 'epic-runtime';
import { defineOutbox, openPersistence } from 'epic-runtime/persist';

export interface OutboxJob {
  readonly entries: number;
  readonly phase: 'queue' | 'drain';
  readonly peer: boolean;
}

const comment = (n: number) => ({
  article: 'rivers',
  text: `Comment number ${n}, of a usual length.`,
});

/** Each returns the milliseconds that queueing, one write at a time, and draining took. */
async function ours(entries: number): Promise<number[]> {
  const texts = new Map<string, string>();
  let [isOnline, sent] = [false, 0];
  const send = defineRequest({
    name: 'send',
    work: (_: object) =>
      isOnline ? Promise.resolve(sent++) : Promise.reject(new Error('Offline')),
  });
  const outbox = defineOutbox({ requests: [send], retryDelay: () => 3_600_000 });
  const saved = await openPersistence({
    storage: {
      getItem: (key) => texts.get(key),
      setItem: (key, text) => texts.set(key, text),
      removeItem: (key) => texts.delete(key),
    },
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
