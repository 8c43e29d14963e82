import { getEventListeners } from 'node:events';
import {
  asyncEpic,
  composeRuntimes,
  createRuntime,
  defineModule,
  defineRequest,
  ofType,
  type Module,
  type ModuleHandle,
  type WorkContext,
} from 'epic-runtime';
import fc from 'fast-check';
import type { Action, Middleware, StoreEnhancer } from 'redux';
import { combineEpics } from 'redux-observable';
import { EMPTY, finalize, map, mergeMap, NEVER, Observable } from 'rxjs';
import { act, fail } from '../support/fixtures';
import { tableSizes } from '../support/internals';
import { seeded } from './seed';

const ENDINGS = ['success', 'failure', 'aborted'];

const ask = fc.record({
  do: fc.constantFrom('request', 'request', 'dispatch'),
  key: fc.nat(1),
  work: fc.constantFrom('value', 'throw', 'promise', 'observable', 'observable'),
  signal: fc.nat(2),
});
const step = fc.oneof(
  { weight: 8, arbitrary: ask },
  {
    weight: 6,
    arbitrary: fc.record({
      do: fc.constantFrom('resolve', 'resolve', 'reject', 'progress'),
      pick: fc.nat(9),
    }),
  },
  {
    weight: 3,
    arbitrary: fc.record({ do: fc.constantFrom('abort', 'cancel key'), pick: fc.nat(1) }),
  },
  {
    weight: 5,
    arbitrary: fc.record({
      do: fc.constantFrom(
        'cancel',
        'cancelOn',
        'release',
        'add',
        'add',
        'replace',
        'restart',
        'reset',
      ),
    }),
  },
  { weight: 1, arbitrary: fc.record({ do: fc.constantFrom('dispose', 'add', 'add') }) },
);
/** A step, or a throw, that happens once inside the handling of a later action. */
const trap = fc.record({
  do: fc.constant('trap' as const),
  where: fc.constantFrom('before next', 'after next', 'reducer', 'subscriber', 'epic', 'teardown'),
  on: fc.constantFrom('request', 'progress', 'cancel', ...ENDINGS),
  step: fc.option(step, { freq: 3 }),
});
const scenario = fc.record({
  concurrency: fc.constantFrom(
    ...(['switch', 'merge', 'concat', 'exhaust', 'join', 'latest', 2] as const),
  ),
  keyed: fc.boolean(),
  ownEpic: fc.boolean(),
  composite: fc.boolean(),
  /** Whether an asyncEpic's group lacks `aborted`, so that an abort has no action. */
  silent: fc.boolean(),
  /** Whether a request that the module requires is pending, so that its reducer outlasts a release. */
  outlasts: fc.boolean(),
  steps: fc.array(fc.oneof({ weight: 3, arbitrary: step }, trap), { maxLength: 24, size: 'max' }),
});

type Of<Arbitrary> = Arbitrary extends fc.Arbitrary<infer Value> ? Value : never;
type Input = { id: number; key: number; work: Of<typeof ask>['work'] };
type Event = {
  what: string;
  id?: number | undefined;
  key?: number | undefined;
  unloaded?: boolean;
};

function describeAction(action: unknown): Event {
  const { type, payload, meta } = action as Action & { payload?: Input; meta?: { input: Input } };
  const input = meta?.input ?? payload;
  return { what: type.replace('job/', ''), id: input?.id, key: input?.key };
}

async function play({
  concurrency,
  keyed,
  ownEpic,
  composite,
  steps,
  ...more
}: Of<typeof scenario>) {
  const [silent, outlasts] = [ownEpic && more.silent, !ownEpic && more.outlasts];
  /** What was reduced, and when work started, in order. */
  const events: Event[] = [];
  const inputs: Input[] = [];
  const works: Record<'resolve' | 'reject' | 'progress', () => void>[] = [];
  const outcomes = new Map<number, unknown>();
  const awaited = new Map<number, AbortSignal | undefined>();
  /** The requests whose failure or abort was thrown on, so that no ending can reach the reducers. */
  const blocked = new Set<number | undefined>();
  const controllers = [new AbortController(), new AbortController()];
  const traps: Of<typeof trap>[] = [];
  const unexpected: unknown[] = [];
  let handle: ModuleHandle | undefined;

  function work(
    { id, work: kind }: Input,
    { progress }: WorkContext<unknown, unknown, Action, number>,
  ) {
    events.push({ what: 'start', id });
    if (kind === 'value') return id;
    if (kind === 'throw') return fail('work');
    const begin = (resolve: (id: number) => void, reject: (error: Error) => void) =>
      void works.push({
        resolve: () => resolve(id),
        reject: () => reject(new Error('work')),
        progress: () => progress(1),
      });
    return kind === 'promise'
      ? new Promise<number>(begin)
      : new Observable<number>((to) =>
          begin(
            (value) => (to.next(value), to.complete()),
            (error) => to.error(error),
          ),
        );
  }
  const options = {
    concurrency,
    cancelOn: ['left'],
    ...(keyed && { key: ({ key }: Input) => key }),
  };
  const job = defineRequest({ name: 'job', work, ...options });
  // On an asyncEpic with the same creators, beside a part that can fail and so restart both.
  const { request, aborted, cancel } = job;
  const withInput =
    (creator: (value: never, input: never) => Action) => (value: never, meta: never) => ({
      ...creator(value, undefined as never),
      meta,
    });
  const group = {
    request,
    ...(!silent && { aborted: withInput(aborted as never) }),
    cancel,
    success: withInput(job.success),
    failure: withInput(job.failure),
    progress: withInput(job.progress),
  };
  const fragile = (action$: Observable<Action>) =>
    action$.pipe(
      ofType('boom'),
      map(() => fail('trap')),
    );
  const slow = defineRequest({ name: 'slow', keepOnReset: true, work: () => NEVER });
  // It stops after the job's epic, in a release and in a reset.
  const base = defineModule({
    name: 'base',
    epic: () => NEVER.pipe(finalize(() => spring('teardown', act('teardown')))),
  });
  const requires = [base, slow];
  const version = (): Module =>
    ownEpic
      ? defineModule({
          name: 'job',
          requires,
          epic: combineEpics<Action, Action, unknown, unknown>(
            asyncEpic(group, work as never, options as never) as never,
            fragile,
          ),
        })
      : defineRequest({ name: 'job', requires, work, ...options });

  function spring(where: string, action: unknown) {
    const { what, id } = describeAction(action);
    const index = traps.findIndex(
      (each) => each.where === where && (each.on === what || where === 'teardown'),
    );
    if (index < 0) return;
    const [{ step: inner }] = traps.splice(index, 1) as [Of<typeof trap>];
    try {
      if (inner && where !== 'reducer') run(inner);
      else fail('trap');
    } catch (error) {
      if (['before next', 'reducer'].includes(where) && ['failure', 'aborted'].includes(what))
        blocked.add(id);
      throw error;
    }
  }
  const middleware: Middleware = () => (next) => (action) => {
    spring('before next', action);
    const result = next(action);
    spring('after next', action);
    return result;
  };
  const ledger = ((create: (reducer: unknown, state: unknown) => unknown) =>
    (reducer: (state: unknown, action: Action) => unknown, preloaded: unknown) =>
      create((state: unknown, action: Action) => {
        spring('reducer', action);
        const next = reducer(state, action);
        // A request finds nobody once the module and its reducer have gone.
        events.push({ ...describeAction(action), unloaded: !handle && !outlasts });
        return next;
      }, preloaded)) as StoreEnhancer;

  const onError = ({ error }: { error: unknown }) => isPlanned(error) || unexpected.push(error);
  const runtime = createRuntime({
    modules: [
      slow,
      defineModule({
        name: 'traps',
        epic: (action$) => action$.pipe(mergeMap((action) => (spring('epic', action), EMPTY))),
      }),
    ],
    middleware: [middleware],
    enhancers: [ledger],
    resetOn: ['reset'],
    checks: false,
    onError,
  });
  const store = composite
    ? composeRuntimes({ runtime, other: createRuntime({ modules: [] }) }, { onError })
    : runtime;
  store.action$.subscribe((action) => spring('subscriber', action));
  const empty = tableSizes(runtime);
  if (outlasts) runtime.dispatch(slow.request());
  let current = version();
  handle = runtime.add(current) as ModuleHandle | undefined;
  let disposed = false as boolean;

  function run(next: Of<typeof step>) {
    if ('work' in next) {
      const input = { id: inputs.length, key: next.key, work: next.work };
      const [signal, meta] = [controllers[next.signal]?.signal, { input }];
      inputs.push(input);
      if (!handle && !outlasts) return;
      if (next.do === 'dispatch') return void store.dispatch({ ...job.request(input), meta });
      awaited.set(input.id, signal);
      const note = (outcome: unknown) => outcomes.set(input.id, outcome);
      store.request(job, input, { signal, meta }).then(note, note);
    } else if (next.do === 'abort') {
      const [controller] = controllers.splice(next.pick, 1, new AbortController());
      for (const [id, signal] of awaited)
        if (signal === controller!.signal) events.push({ what: 'signal', id });
      controller!.abort();
    } else if (next.do === 'cancel key') {
      store.dispatch(job.cancel({ key: next.pick } as Input));
    } else if ('pick' in next) {
      works[next.pick % works.length]?.[next.do]();
    } else if (next.do === 'release') {
      const held = handle;
      handle = undefined;
      held?.release();
    } else if (next.do === 'add') {
      if (!handle && !disposed) handle = runtime.add((current = version()));
    } else if (next.do === 'replace') {
      if (handle && !disposed) runtime.replace((current = version()));
    } else if (next.do === 'dispose') {
      disposed = true;
      runtime.dispose();
    } else {
      store.dispatch(
        next.do === 'cancel'
          ? job.cancel()
          : act({ cancelOn: 'left', restart: 'boom', reset: 'reset' }[next.do]),
      );
    }
  }

  const endingsOf = (id: number | undefined) =>
    events.filter((each) => each.id === id && ENDINGS.includes(each.what));
  const status = () => (runtime.getState() as { job?: { status: string; byKey?: object } }).job;

  for (const next of [...steps, { do: 'last' as const }]) {
    try {
      if (next.do === 'trap') traps.push(next);
      else if (next.do !== 'last') run(next);
      else {
        traps.length = 0;
        // Each result may start work that was waiting.
        for (const { resolve } of works) await (resolve(), turns());
      }
    } catch (error) {
      if (!isPlanned(error)) throw error;
    }
    await turns();
    if (
      !ownEpic &&
      !disposed &&
      (status()?.status === 'pending') !== tableSizes(runtime).work > Number(outlasts)
    ) {
      fail(`The status is ${JSON.stringify(status())} after ${JSON.stringify(next)}.`);
    }
  }

  if (!disposed) runtime.dispatch(slow.cancel());
  const faults = unexpected.map(String);
  const expectThat = (holds: unknown, fault: string) => holds || faults.push(fault);
  expectThat(!tableSizes(runtime).work, 'work is left');
  expectThat(
    disposed || !JSON.stringify(status() ?? '').includes('pending'),
    'a status is pending',
  );

  for (const { id, key } of inputs) {
    const at = events.findIndex((each) => each.what === 'request' && each.id === id);
    const outcome = outcomes.get(id);
    const [ending, second] = endingsOf(id);
    expectThat(!awaited.has(id) || outcomes.has(id), `${id} never settles`);
    if (at < 0) {
      const joined = concurrency === 'join' && (!keyed || inputs[outcome as number]?.key === key);
      expectThat(
        !ending && (typeof outcome !== 'number' || joined),
        `${id} has an outcome, unreduced`,
      );
      continue;
    }
    expectThat(!second, `${id} ends twice`);
    expectThat(
      ending ?? (disposed || silent || blocked.has(id) || events[at]!.unloaded),
      `${id} never ends`,
    );

    const left = concurrency === 'join' && awaited.get(id)?.aborted;
    const came =
      outcome === id
        ? 'success'
        : (outcome as Error | undefined)?.name === 'AbortError'
          ? 'aborted'
          : 'failure';
    expectThat(
      !awaited.has(id) || !ending || came === ending.what || (left && came === 'aborted'),
      `${id} settles as ${came}`,
    );

    const aborts = (each: Event) =>
      each.what === 'left' ||
      each.what === 'reset' ||
      (each.what === 'cancel' &&
        (ownEpic || !keyed || each.key === undefined || each.key === key)) ||
      (each.what === 'request' &&
        concurrency === 'switch' &&
        each.id !== id &&
        (!keyed || each.key === key)) ||
      (each.id === id &&
        (ENDINGS.includes(each.what) || (each.what === 'signal' && concurrency !== 'join')));
    const over = events.findIndex((each, index) => index > at && aborts(each));
    const late =
      over < 0
        ? undefined
        : events
            .slice(over + 1)
            .find((each) => each.id === id && !['aborted', 'signal'].includes(each.what));
    expectThat(!late, `${id} has a late ${late?.what ?? ''}`);
  }

  handle?.release();
  if (!disposed) expect(tableSizes(runtime)).toEqual(empty);
  expectThat(
    controllers.every(({ signal }) => !getEventListeners(signal, 'abort').length),
    'a listener is left',
  );
  store.dispose();
  runtime.dispose();
  if (faults.length)
    fail(`${faults.join('; ')}: ${events.map(({ what, id }) => `${what} ${id ?? ''}`).join(', ')}`);
}

const isPlanned = (error: unknown) =>
  /(^|Error: )(trap|This runtime is disposed)/.test((error as Error).message);

async function turns() {
  for (let turn = 0; turn < 6; turn++) await Promise.resolve();
}

it('each reduced request has one ending, its Promise agrees, nothing follows its abort, and no status sticks', async () => {
  await fc.assert(fc.asyncProperty(scenario, play), seeded(1500));
}, 3_600_000);
