import type { TestContext } from 'node:test';
import { setImmediate } from 'node:timers/promises';
import type { Build } from './load-build.mjs';

/** Lets all work end that waits for no timer. */
export async function settle(): Promise<void> {
  for (let turn = 0; turn < 10; turn++) await setImmediate();
}

/** A storage that answers a turn of the event loop later. `data` reads a record's data at once. */
export function slowStorage(initial: Record<string, unknown> = {}) {
  const items = new Map(
    Object.entries(initial).map(([key, data]) => [
      key,
      JSON.stringify({ format: 1, version: 1, data }),
    ]),
  );
  return {
    getItem: (key: string) => setImmediate().then(() => items.get(key) ?? null),
    setItem: (key: string, text: string) => setImmediate().then(() => void items.set(key, text)),
    removeItem: (key: string) => setImmediate().then(() => void items.delete(key)),
    data: (key: string) => (JSON.parse(items.get(key) ?? '{}') as { data?: unknown }).data,
  };
}

/** A module whose slice lists the items of the `<name>/add` actions. */
export function list<Name extends string>(build: Build, name: Name) {
  return build.defineModule({
    name,
    reducer: (items: string[] = [], { type, item = '' }: { type: string; item?: string }) =>
      type === `${name}/add` ? [...items, item] : items,
  });
}

export const add = (name: string, item: string) => ({ type: `${name}/add`, item });

/** Sets global variables until the test ends. */
export function setGlobals(test: TestContext, values: Record<string, unknown>): void {
  Object.assign(globalThis, values);
  test.after(() => {
    for (const name of Object.keys(values)) Reflect.deleteProperty(globalThis, name);
  });
}
