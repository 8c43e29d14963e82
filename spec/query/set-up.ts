import { createRuntime, defineRequest, type ErrorReport, type Module } from 'epic-runtime';
import { defineQuery, watchQuery, type QueryEntry } from 'epic-runtime/query';
import { Subject } from 'rxjs';
import { collectTypes } from '../support/fixtures';

/** Work whose calls each spec answers by hand, at once. */
export function manualWork<Input, Result>() {
  const calls: { input: Input; signal: AbortSignal; reply: Subject<Result> }[] = [];
  const open = (input?: Input) => {
    const call = calls.find(
      (each) => each.reply.observed && (input === undefined || each.input === input),
    );
    if (!call) throw new Error(`No call for ${String(input)} is in flight.`);
    return call.reply;
  };
  return {
    calls,
    inputs: () => calls.map(({ input }) => input),
    work: (input: Input, { signal }: { signal: AbortSignal }) => {
      const reply = new Subject<Result>();
      calls.push({ input, signal, reply });
      return reply;
    },
    /** Answers the oldest call in flight, or the one for `input`. */
    answer: (result: Result, input?: Input) => {
      const reply = open(input);
      reply.next(result);
      reply.complete();
    },
    fail: (input?: Input) => open(input).error(new Error('down')),
  };
}

export const DOWN = { name: 'Error', message: 'down' };

type Options = Parameters<typeof defineQuery.withDefaults<typeof DOWN>>[0];
type WriteOptions = { concurrency?: 'merge' | 'switch' | 'concat'; keepOnReset?: boolean };

/**
 * A query of lists by name, and a request that appends. `'a+x'` appends `x` to the list `a`, and
 * `'*+x'` to all of them.
 */
export function listQuery(options: Options = {}, writeOptions: WriteOptions = {}) {
  const reads = manualWork<string, string[]>();
  const writes = manualWork<string, null>();
  const append = defineRequest({ name: 'append', work: writes.work, ...writeOptions });
  const list = defineQuery({ name: 'list', work: reads.work, ...options })
    .staleOn('changed')
    .changedBy(
      append,
      (items, written) => [...items, written.slice(2)],
      (written, name) => written[0] === name || written[0] === '*',
    );
  return { list, append, reads, writes };
}

type RuntimeOptions = Pick<
  Parameters<typeof createRuntime>[0],
  'middleware' | 'enhancers' | 'checks'
> & { modules?: Module[]; preloadedState?: object; resetOn?: string[] };

export function runtimeWith({ modules = [], ...options }: RuntimeOptions = {}) {
  const reports: ErrorReport[] = [];
  const runtime = createRuntime({
    modules,
    resetOn: ['signedOut'],
    onError: (report) => reports.push(report),
    ...(options as object),
  });
  return { runtime, reports };
}

/** An entry in a few words, such as `success x,y…` while it is fetching. */
export function brief({ status, data, isFetching }: QueryEntry) {
  return (
    [status, data as string[] | undefined].filter((part) => part !== undefined).join(' ') +
    (isFetching ? '…' : '')
  );
}

/** Those two in a runtime that has the request, and loads the query with its first watch. */
export function runList(
  options?: Options,
  runtimeOptions: RuntimeOptions = {},
  writeOptions?: WriteOptions,
) {
  const parts = listQuery(options, writeOptions);
  const { list, append, reads } = parts;
  const { runtime, reports } = runtimeWith({
    ...runtimeOptions,
    modules: [append, ...(runtimeOptions.modules ?? [])],
  });

  function watch(name = 'a') {
    const seen: string[] = [];
    const watching = watchQuery(runtime, list, name).subscribe((entry) => seen.push(brief(entry)));
    return { seen, stop: () => watching.unsubscribe() };
  }
  return {
    ...parts,
    runtime,
    reports,
    watch,
    types: collectTypes(runtime.action$),
    send: (type: string) => runtime.dispatch({ type }),
    write: (written: string) => runtime.dispatch(append.request(written)),
    shown: (name = 'a') => brief(list.entry(runtime.getState(), name)),
    /** Watches a list, and answers its first read. */
    loaded: (name = 'a', items = ['x']) => {
      const watcher = watch(name);
      reads.answer(items, name);
      return watcher;
    },
  };
}

/** Runs each test of the file on Jest's clock. */
export function useFakeTime() {
  beforeEach(() => jest.useFakeTimers({ doNotFake: ['queueMicrotask', 'nextTick'] }));
  afterEach(() => jest.useRealTimers());
  return (ms: number) => jest.advanceTimersByTime(ms);
}

export const outcomeOf = (result: Promise<unknown>) =>
  result.catch((error: unknown) => (error as Error).name);
