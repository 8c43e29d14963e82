// The app that wrote the fixtures, and that opens them. It uses only what the first release had.
import { createRuntime, defineModule } from 'epic-runtime';
import { openPersistence } from 'epic-runtime/persist';
import superjson from 'superjson';

type Options = Parameters<typeof openPersistence<Record<string, unknown>>>[0];

export const INITIAL = {
  todos: [],
  count: 1,
  user: { name: 'guest' },
  selection: [],
  settings: { theme: 'light', banner: 'Welcome' },
  editor: { text: '', cursor: 0 },
  seen: [],
};

const slices: Options['slices'] = {
  todos: { version: 2 },
  count: { version: 0 },
  user: { version: 1 },
  selection: { version: 1 },
  settings: { version: 1 },
  editor: {
    version: 1,
    pick: (editor) => (editor as { text: string }).text,
    merge: (text) => ({ text, cursor: 0 }),
  },
  seen: { version: 1 },
};

/** With the prefix `rich`, the app stores its slices through superjson. */
export async function openApp(storage: Options['storage'], prefix: string) {
  const reports: string[] = [];
  const saved = await openPersistence({
    storage,
    prefix,
    slices,
    serializer: prefix === 'rich' ? superjson : undefined,
    onError: ({ error }) => reports.push(error.message),
  });
  const modules = Object.entries(INITIAL).map(([name, initial]) =>
    defineModule({
      name,
      reducer: (slice: unknown = initial, { type, value }: { type: string; value?: unknown }) => {
        if (type === `${name}/add`) return [...(slice as unknown[]), value];
        return type === `${name}/set` ? value : slice;
      },
    }),
  );
  const runtime = createRuntime({
    modules,
    preloadedState: saved.state,
    checks: false,
    // The first release has no resets, and refuses the option.
    ...(prefix === 'account' && { resetOn: ['signedOut'] }),
  });
  saved.attach(runtime);
  const send = (type: string, value?: unknown) => void runtime.dispatch({ type, value });
  return { saved, runtime, reports, send };
}
