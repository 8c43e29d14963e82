// An app with stored lists, an outbox and a route loader. It uses only what 739a6fe had, until a
// route is visited.
import { createRuntime, defineRequest } from 'epic-runtime';
import { defineOutbox, openPersistence } from 'epic-runtime/persist';
import { defineQuery, loadQuery, watchQuery } from 'epic-runtime/query';
import type { Subscription } from 'rxjs';
import { storageOfPage } from '../persist/page-storage';

const query = new URLSearchParams(location.search);

// A test can't wait for days, so the page's clock is ahead by so many hours.
let hoursAhead = Number(query.get('hoursAhead'));
const realNow = Date.now;
Date.now = () => realNow() + hoursAhead * 3_600_000;

async function call(path: string, body: unknown): Promise<string[]> {
  const response = await fetch(path, { method: 'POST', body: JSON.stringify(body) });
  return (await response.json()) as string[];
}

const add = defineRequest({
  name: 'add',
  work: (note: { list: string; item: string }) => call('/add', note),
});
const lists = defineQuery({
  name: 'lists',
  work: (list: string) => call('/read', { list }),
}).changedBy(
  add,
  (items, { item }) => [...items, `${item} (unsent)`],
  (note, list) => note.list === list,
);
const outbox = defineOutbox({ requests: [add], retryDelay: () => 200 });

async function start() {
  const reports: string[] = [];
  const onError = ({ error }: { error: unknown }) => void reports.push(String(error));
  const saved = await openPersistence({
    storage: storageOfPage(),
    prefix: 'app',
    slices: { lists: { version: 1 } },
    sync: query.has('sync'),
    outbox,
    onError,
  });
  const runtime = createRuntime({ modules: [outbox, lists], preloadedState: saved.state, onError });
  saved.attach(runtime);

  const show = (items: readonly string[] = []) => void (document.body.innerText = items.join('\n'));
  let route: Subscription | undefined;
  return {
    reports,
    /** As a router does, it leaves one route and shows the next once its loader has resolved. */
    async visit(list: string) {
      route?.unsubscribe();
      show(await loadQuery(runtime, lists, list, { allowStale: true }));
      route = watchQuery(runtime, lists, list).subscribe(({ data }) => show(data));
    },
    async read(list: string) {
      await runtime.request(lists, list);
      await saved.flush();
    },
    async add(list: string, item: string) {
      runtime.dispatch(add.request({ list, item }));
      await saved.flush();
    },
    entry: (list: string) => lists.entry(runtime.getState(), list),
    pass: (hours: number) => void (hoursAhead += hours),
    flush: saved.flush,
  };
}

declare global {
  interface Window {
    stored: Awaited<ReturnType<typeof start>>;
    startStored(): Promise<void>;
  }
}

// The test starts the app, so that it can first take the network away.
window.startStored = async () => void (window.stored = await start());
Object.assign(window, { started: Promise.resolve() });
