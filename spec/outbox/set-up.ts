import {
  createRuntime,
  defineModule,
  defineReducer,
  defineRequest,
  type WorkContext,
} from 'epic-runtime';
import { defineOutbox, openPersistence, type OutboxOptions } from 'epic-runtime/persist';
import type { Options } from '../persist/set-up';

export interface Call {
  readonly input: unknown;
  readonly id: string;
  readonly signal: AbortSignal;
  resolve(result?: unknown): void;
  reject(error: unknown): void;
}

/** Lets Promises settle, and the fake clock run on. */
export const pass = (ms = 0) => jest.advanceTimersByTimeAsync(ms);

export function useFakeClock(): void {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());
}

export const OFFLINE = new TypeError('Failed to fetch');

/** A server that answers only when the spec says so. */
export function createServer() {
  const calls: Call[] = [];
  return {
    calls,
    inputs: () => calls.map(({ input }) => input),
    work: (input: unknown, { id, signal }: WorkContext) =>
      new Promise((resolve, reject) => calls.push({ input, id: id!, signal, resolve, reject })),
    /** Answers the latest call. */
    accept: (result?: unknown) => (calls.at(-1)!.resolve(result), pass()),
    refuse: (error: unknown = OFFLINE) => (calls.at(-1)!.reject(error), pass()),
  };
}

export type Server = ReturnType<typeof createServer>;

/** An app whose notes show at once, are marked once they are saved, and are taken back otherwise. */
export function defineApp(server: Server, options: Partial<OutboxOptions> = {}) {
  const send = defineRequest({
    name: 'send',
    key: String,
    work: (text: string, context) => server.work(text, context),
  });
  const erase = defineRequest({ name: 'erase', work: server.work });
  const notes = defineModule({
    name: 'notes',
    reducer: defineReducer<string[]>([])
      .handleAction(send.request, (all, { payload }) => [...all, `${payload}?`])
      .handleAction(send.success, (all, { meta }) =>
        all.map((note) => (note === `${meta.input}?` ? meta.input : note)),
      )
      .handleAction([send.failure, send.aborted], (all, { meta }) =>
        all.filter((note) => note !== `${meta.input}?`),
      ),
  });
  return { send, erase, notes, outbox: defineOutbox({ ...options, requests: [send, erase] }) };
}

export type App = ReturnType<typeof defineApp>;

export function start(app: App, preloadedState?: object) {
  const errors: unknown[] = [];
  const heard: string[] = [];
  const runtime = createRuntime({
    modules: [app.outbox, app.notes],
    preloadedState,
    resetOn: ['signedOut'],
    onError: ({ error }) => errors.push(error),
  });
  runtime.action$.subscribe(({ type }) => heard.push(type));
  return {
    ...app,
    runtime,
    errors,
    heard,
    write: (...texts: string[]) => (
      texts.forEach((text) => runtime.dispatch(app.send.request(text))),
      pass()
    ),
    entries: () => runtime.getState().outbox,
    queued: () => runtime.getState().outbox.map(({ input }) => input),
    shown: () => runtime.getState().notes,
  };
}

/** One tab of that app. */
export async function openTab(
  app: App,
  storage: Options['storage'],
  options: Partial<Options> = {},
) {
  const reports: string[] = [];
  const opening = openPersistence({
    storage,
    prefix: 'app',
    slices: { notes: { version: 1 } },
    ...{ outbox: app.outbox },
    onError: ({ error }) => reports.push(error.message),
    ...options,
  });
  await pass();
  const saved = await opening;
  const tab = start(app, saved.state);
  saved.attach(tab.runtime);
  await pass();
  return { ...tab, saved, reports, close: () => (tab.runtime.dispose(), pass()) };
}
