// The app in one tab, with the rules that judge it.
import { createRuntime, defineRequest, type WorkContext } from 'epic-runtime';
import { defineOutbox, openPersistence } from 'epic-runtime/persist';
import { defineQuery, watchQuery } from 'epic-runtime/query';
import type { Middleware } from 'redux';
import type { Tab } from '../../../persist/simulation/browser';
import { ListRules, type Sleep } from './list-rules';
import { LISTS, type List, type Server, type Try } from './server';
import { ownDelay, TryRules } from './try-rules';

/** What all the tabs of a schedule share. */
export interface World {
  readonly server: Server;
  readonly sleeps: readonly Sleep[];
  readonly isLocal: boolean;
  readonly storesLists: boolean;
  readonly syncs: boolean;
  readonly hasOwnDelay: boolean;
  /** Runs a check, and keeps what it throws from the code under test. */
  readonly judge: (tab: Tab, check: () => void) => void;
  readonly say: ((tab: Tab, what: string) => void) | undefined;
}

export type Page = Awaited<ReturnType<typeof openPage>>;

export async function openPage(tab: Tab, world: World) {
  const { server, sleeps, say } = world;
  const { browser, notes } = server;
  const judge = (check: () => void) => world.judge(tab, check);
  const tryRules = new TryRules(tab, world.hasOwnDelay);
  const listRules = {
    a: new ListRules(tab, 'a', server, sleeps, world.storesLists),
    b: new ListRules(tab, 'b', server, sleeps, world.storesLists),
  };
  Object.defineProperty(tab.globals.navigator, 'onLine', { get: () => !server.isOffline });

  const work = (text: string, { signal }: WorkContext) =>
    new Promise((resolve, reject) => {
      if (tab.state === 'gone') return;
      const note = notes.get(text)!;
      const failedBefore = queue().find(({ input }) => input === text)?.tries ?? NaN;
      const attempt: Try = { tab, beganAt: browser.now, failedBefore };
      say?.(tab, `tries ${text}`);
      judge(() => tryRules.began(note, attempt));
      note.tries.push(attempt);
      server.write(tab, note, (answer) => {
        if (signal.aborted) return;
        say?.(tab, `${text}: ${answer.kind}`);
        Object.assign(attempt, { answer, endedAt: browser.now });
        tryRules.answered(note, attempt, !server.isOffline);
        (['saved', 'errorInResult'].includes(answer.kind) ? resolve : reject)(answer.value);
      });
    });
  const add = defineRequest({ name: 'add', work });
  const addWithCare = defineRequest({ name: 'addWithCare', work, onFailure: () => undefined });
  const writes = { add, addWithCare };
  const publish = defineRequest({
    name: 'publish',
    timeout: 2000,
    work: (text: string, { request }) =>
      request(writes[notes.get(text)!.request] as typeof add, text),
  });
  const append = (items: string[], text: string) => [...items, `${text}?`];
  const isIn = (text: string, list: List) => text.startsWith(list);
  const lists = defineQuery({
    name: 'lists',
    async work(list: List) {
      const items = await server.read(tab, list);
      listRules[list].given(items);
      return items;
    },
  })
    .changedBy(add, append, isIn)
    .changedBy(addWithCare, append, isIn);
  const outbox = defineOutbox({
    requests: [add, addWithCare],
    ...(world.hasOwnDelay && { retryDelay: ownDelay }),
  });

  const saved = await openPersistence({
    storage: world.isLocal ? () => globalThis.localStorage : browser.database.storageOf(tab),
    prefix: 'app',
    slices: world.storesLists ? { lists: { version: 1 } } : {},
    sync: world.syncs,
    outbox,
    onError: ({ error }) => say?.(tab, error.message),
  });
  /** As middleware, it has an ending before the state has changed for it. */
  const noteEndings: Middleware = () => (next) => (action) => {
    const { type, meta } = action as { type: string; meta: { input: string } };
    const kind = /^add\w*\/(success|failure|aborted)$/.exec(type)?.[1];
    say?.(tab, JSON.stringify(action));
    if (kind && tab.state !== 'gone') {
      const note = notes.get(meta.input)!;
      note.ending = { kind, tab, at: browser.now };
      judge(() => tryRules.ended(note, kind));
    }
    return next(action);
  };
  const runtime = createRuntime({
    middleware: [noteEndings],
    modules: [outbox, publish, lists],
    preloadedState: saved.state,
    checks: false,
    onError({ error, action }) {
      const { message } = error as Error;
      const verb = /^The queued "\w+" (\w+)/.exec(message)?.[1] ?? message;
      tryRules.reports.push(`${(action as { payload?: string } | undefined)?.payload} ${verb}`);
    },
  });
  const queue = (): readonly { id: string; input: unknown; tries: number; isStored: boolean }[] =>
    runtime.getState().outbox;
  const shown = (list: List) => lists.entry(runtime.getState(), list).data;

  let said = '';
  runtime.subscribe(() => {
    if (tab.state === 'gone') return;
    const line = say && JSON.stringify([...LISTS.map(shown), queue().map(({ input }) => input)]);
    if (line && line !== said) say(tab, `shows ${(said = line)}`);
    for (const { input, isStored } of queue())
      if (isStored) notes.get(input as string)!.storedAt ??= browser.now;
    for (const list of LISTS) judge(() => listRules[list].shows(shown(list)));
  });
  saved.attach(runtime);
  for (const list of LISTS) watchQuery(runtime, lists, list).subscribe();

  function check() {
    const queued = queue().map(({ input }) => input);
    judge(() => tryRules.check());
    for (const list of LISTS) judge(() => listRules[list].check(queued));
  }
  return { tab, runtime, writes, publish, lists, outbox, listRules, queue, shown, check };
}
