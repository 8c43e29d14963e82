import { createRuntime, defineModule, defineReducer } from 'epic-runtime';
import { openPersistence, type PersistenceReport } from 'epic-runtime/persist';
import { createAction } from 'typesafe-actions';

export type Options = Parameters<typeof openPersistence<Record<string, unknown>>>[0];

export const set = createAction('set')<{ name: string; value: unknown }>();

/** A module whose slice is whatever was last set for its name. */
export const holder = (name: string) =>
  defineModule({
    name,
    reducer: defineReducer<unknown>('initial').handleAction(set, (slice, { payload }) =>
      payload.name === name ? payload.value : slice,
    ),
  });

export const record = (data: unknown, version = 1) => JSON.stringify({ format: 1, version, data });

export function memoryStorage(initial: Record<string, string> = {}) {
  const items = new Map(Object.entries(initial));
  return {
    items,
    contents: () => Object.fromEntries(items),
    getItem: jest.fn(
      (key: string): string | null | Promise<string | null> => items.get(key) ?? null,
    ),
    setItem: jest.fn((key: string, text: string): unknown => items.set(key, text)),
    removeItem: jest.fn((key: string): unknown => items.delete(key)),
  };
}

/** Opens the slices `a` and `b`, and attaches a runtime with the modules in `loaded`. */
export async function open(
  storage: Options['storage'],
  options: Partial<Options> = {},
  loaded = ['a', 'b'],
) {
  const reports: PersistenceReport[] = [];
  const saved = await openPersistence({
    storage,
    prefix: 'app',
    slices: { a: { version: 1 }, b: { version: 1 } },
    onError: (report) => reports.push(report),
    ...options,
  });
  const runtime = createRuntime({
    modules: loaded.map(holder),
    preloadedState: saved.state,
    checks: false,
  });
  saved.attach(runtime);
  const put = (name: string, value: unknown) => runtime.dispatch(set({ name, value }));
  return {
    saved,
    runtime,
    reports,
    put,
    messages: () => reports.map(({ error }) => error.message),
  };
}
