// The app that each tab runs. Its query string chooses the storage and the options.
import { createRuntime, defineModule, defineReducer } from 'epic-runtime';
import { openPersistence, type Persistence } from 'epic-runtime/persist';
import { createStore, del, get, set, type UseStore } from 'idb-keyval';
import { ignoreElements, tap } from 'rxjs';
import { createAction } from 'typesafe-actions';

const query = new URLSearchParams(location.search);
const added = createAction('added')<string>();
const counts = { writes: 0, heard: 0 };
const heard = new Set<string>();
const reports: string[] = [];
let stall: 'before' | 'after' | undefined;

const keyval = createStore('keyval-store', 'keyval');
/** As the docs advise, so that a frozen tab leaves no transaction open. */
const store: UseStore = (mode, use) =>
  keyval(mode, (records) => {
    const result = use(records);
    records.transaction.commit();
    return result;
  });

const base =
  query.get('storage') === 'IndexedDB'
    ? {
        getItem: (key: string) => get<string>(key, store),
        setItem: (key: string, text: string) => set(key, text, store),
        removeItem: (key: string) => del(key, store),
      }
    : {
        getItem: (key: string) => localStorage.getItem(key),
        setItem: (key: string, text: string) => localStorage.setItem(key, text),
        removeItem: (key: string) => localStorage.removeItem(key),
      };
const counting = {
  ...base,
  setItem(key: string, text: string) {
    counts.writes++;
    const result = stall === 'before' ? undefined : base.setItem(key, text);
    return stall ? new Promise(() => undefined) : result;
  },
};

if (query.has('noLocks')) Object.defineProperty(navigator, 'locks', { value: undefined });

async function start() {
  const saved = await openPersistence({
    storage: query.has('direct') ? () => localStorage : counting,
    prefix: 'app',
    slices: { items: { version: Number(query.get('version') ?? 1), migrate: (data) => data } },
    sync: query.has('sync'),
    // A release refuses an option that it doesn't know.
    ...(query.has('followReset') && { followReset: true }),
    rescue: !query.has('noRescue'),
    writeDelay: Number(query.get('writeDelay') ?? 100),
    onError: ({ error }) => reports.push(error.message),
  });
  const items = defineModule({
    name: 'items',
    reducer: defineReducer<string[]>([]).handleAction(added, (all, { payload }) => [
      ...all,
      payload,
    ]),
    epic: (action$) =>
      action$.pipe(
        tap(({ type }) => (counts.heard++, heard.add(type))),
        ignoreElements(),
      ),
  });
  /** It has every item too, and isn't stored. */
  const inbox = defineModule({
    name: 'inbox',
    reducer: defineReducer('').handleAction(added, (all, { payload }) => all + payload),
  });
  const runtime = createRuntime({
    modules: [items, inbox],
    preloadedState: saved.state,
    resetOn: ['signedOut'],
  });
  saved.attach(runtime);
  let editor: Persistence | undefined;
  return {
    /** Stores `inbox` under a second prefix, as a lazy feature would. */
    async openEditor() {
      const slices = { inbox: { version: 1 } };
      editor = await openPersistence({ storage: base, prefix: 'editor', slices });
      editor.attach(runtime);
    },
    flushEditor: () => editor?.flush(),
    counts,
    reports,
    flush: saved.flush,
    heard: () => [...heard],
    inbox: () => runtime.getState().inbox,
    items: () => runtime.getState().items,
    add: (item: string) => void runtime.dispatch(added(item)),
    signOut: () => void runtime.dispatch({ type: 'signedOut' }),
    stored: async () => (await base.getItem('app:items')) ?? null,
    /** Makes each write hang, before or after it has landed. */
    stall: (when: typeof stall) => void (stall = when),
    /** A message, since a timer takes a second in a background tab. */
    nextTask: () =>
      new Promise((resolve) => {
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = resolve;
        port2.postMessage(null);
      }),
  };
}

declare global {
  interface Window {
    persisted: Awaited<ReturnType<typeof start>>;
  }
}

Object.assign(window, { started: start().then((app) => (window.persisted = app)) });
