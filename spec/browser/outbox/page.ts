// An app whose notes show at once and go through an outbox. A cookie says who is signed in.
import { createRuntime, defineModule, defineReducer, defineRequest } from 'epic-runtime';
import { defineOutbox, openPersistence } from 'epic-runtime/persist';
import { storageOfPage } from '../persist/page-storage';

const query = new URLSearchParams(location.search);

const send = defineRequest({
  name: 'send',
  async work(text: string, { id, signal }) {
    const headers = { 'Idempotency-Key': id };
    const response = await fetch('/notes', { method: 'POST', body: text, headers, signal });
    if (!response.ok) throw Object.assign(new Error('Refused'), { status: response.status });
    return response.text();
  },
});

const notes = defineModule({
  name: 'notes',
  reducer: defineReducer<string[]>([])
    .handleAction(send.request, (all, { payload }) => [...all, `${payload}?`])
    .handleAction(send.success, (all, { meta: { input } }) =>
      all.map((note) => (note === `${input}?` ? input : note)),
    )
    .handleAction([send.failure, send.aborted], (all, { meta }) =>
      all.filter((note) => note !== `${meta.input}?`),
    ),
});

const outbox = defineOutbox({
  requests: [send],
  retryDelay: () => Number(query.get('retryDelay') ?? 20),
});

async function start() {
  const reports: string[] = [];
  const onError = ({ error }: { error: unknown }) => void reports.push(String(error));
  const saved = await openPersistence({
    storage: storageOfPage(),
    prefix: 'app',
    slices: { notes: { version: 1 } },
    sync: true,
    outbox,
    onError,
  });
  const runtime = createRuntime({
    modules: [outbox, notes],
    preloadedState: saved.state,
    resetOn: ['signedOut'],
    onError,
  });
  saved.attach(runtime);
  return {
    reports,
    state: () => runtime.getState(),
    write: (text: string) => void runtime.dispatch(send.request(text)),
    discard: (id: string) => void runtime.dispatch(outbox.discard(id)),
    retry: () => void runtime.dispatch(outbox.retry()),
    /** Resolves once every entry is stored or sent. */
    stored: () =>
      new Promise<void>((resolve) =>
        runtime.state$.subscribe(
          (state) => state.outbox.every(({ isStored }) => isStored) && resolve(),
        ),
      ),
    flush: saved.flush,
    async switchTo(user: string) {
      runtime.dispatch({ type: 'signedOut' });
      await saved.flush();
      document.cookie = `user=${user}`;
    },
  };
}

declare global {
  interface Window {
    app: Awaited<ReturnType<typeof start>>;
  }
}

Object.assign(window, { started: start().then((app) => (window.app = app)) });
