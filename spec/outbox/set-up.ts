import { createRuntime, type WorkContext } from 'epic-runtime';
import { openPersistence } from 'epic-runtime/persist';
import type { Options } from '../persist/set-up';
import type { App } from './app';

export { defineApp } from './app';

export interface Call {
  readonly input: unknown;
  readonly id: string;
  readonly signal: AbortSignal;
  resolve(result?: unknown): void;
  reject(error: unknown): void;
}

/** Lets Promises settle, and the fake clock run on. */
export const pass = (ms = 0) => jest.advanceTimersByTimeAsync(ms);

const closers: (() => void)[] = [];

export function withFakeClock(): void {
  beforeEach(() => jest.useFakeTimers());
  afterEach(async () => {
    // A tab that stayed open would hear the next file's tabs on its channel.
    const open = closers.splice(0);
    for (const close of open) close();
    if (open.length) await pass(1000);
    jest.useRealTimers();
  });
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
  startUp?: (runtime: ReturnType<typeof start>['runtime']) => void,
) {
  const reports: string[] = [];
  const opening = openPersistence({
    storage,
    prefix: 'app',
    slices: { notes: { version: 1 } },
    outbox: app.outbox,
    onError: ({ error }) => reports.push(error.message),
    ...options,
  });
  await pass(10);
  const saved = await opening;
  const tab = start(app, saved.state);
  saved.attach(tab.runtime);
  closers.push(tab.runtime.dispose);
  startUp?.(tab.runtime);
  await pass(10);
  return { ...tab, saved, reports, close: () => (tab.runtime.dispose(), pass()) };
}
