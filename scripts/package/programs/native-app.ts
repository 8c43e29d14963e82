// An app that uses requests in each way that involves a signal, on a host like React Native's.
import { createRuntime, defineRequest } from 'epic-runtime';
import { openPersistence } from 'epic-runtime/persist';
import { defineQuery, loadQuery } from 'epic-runtime/query';

const inner = defineRequest({ name: 'inner', work: () => Promise.resolve('inner') });
const outer = defineRequest({
  name: 'outer',
  work: (_, { request, signal }) => request(inner, undefined, { signal }),
});
const endless = defineRequest({
  name: 'endless',
  timeout: 5,
  work: (_, { signal }) =>
    new Promise(() => signal.addEventListener('abort', () => console.log('aborted'))),
});
const greeting = defineQuery({ name: 'greeting', work: (name: string) => `Hello, ${name}` });
const nameOf = (error: unknown): string => (error as Error).name;

async function main(): Promise<void> {
  const items = new Map<string, string>();
  const saved = await openPersistence({
    storage: {
      getItem: (key) => Promise.resolve(items.get(key)),
      setItem: (key, text) => Promise.resolve(items.set(key, text)),
      removeItem: (key) => Promise.resolve(items.delete(key)),
    },
    prefix: 'app',
    slices: { outer: { version: 1 } },
  });
  const runtime = createRuntime({ modules: [inner, outer, endless] });
  saved.attach(runtime);
  console.log(await runtime.request(outer)); // → inner

  const controller = new AbortController();
  const call = runtime.request(endless, undefined, { signal: controller.signal }).catch(nameOf);
  controller.abort(); // → aborted
  console.log(await call); // → AbortError
  const late = await runtime.request(endless).catch(nameOf); // → aborted
  console.log(late); // → TimeoutError

  console.log(await loadQuery(runtime, greeting, 'Ada')); // → Hello, Ada
  await saved.flush();
  console.log(items.has('app:outer')); // → true
  runtime.dispose();
}

void main();
