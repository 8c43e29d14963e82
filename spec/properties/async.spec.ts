import { getEventListeners } from 'node:events';
import { asyncEpic, defineModule, type AsyncFailure } from 'epic-runtime';
import fc from 'fast-check';
import { createAsyncAction } from 'typesafe-actions';
import { JobLanes } from '../../src/request/job/job-lanes';
import { collect, start } from '../support/fixtures';
import { deferred } from '../support/http-server';
import { tableSizes } from '../support/internals';
import { seeded } from './seed';

type Payload = { id: number; key: number; wanted: boolean };
const job = createAsyncAction('job', 'done', 'failed', 'cancel')<
  Payload,
  number,
  AsyncFailure,
  undefined
>();

const command = fc.oneof(
  {
    weight: 8,
    arbitrary: fc.record({
      kind: fc.constant('request'),
      key: fc.nat(2),
      wanted: fc.nat(5).map(Boolean),
    }),
  },
  {
    weight: 8,
    arbitrary: fc.record({ kind: fc.constantFrom('resolve', 'reject', 'abort'), pick: fc.nat() }),
  },
  { weight: 2, arbitrary: fc.constant({ kind: 'cancel' as const }) },
  { weight: 1, arbitrary: fc.constant({ kind: 'dispose' as const }) },
);
const policy = fc.constantFrom('switch', 'merge', 'concat', 'exhaust');

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

it('settles each request once with its own outcome, is idle exactly when nothing is in flight, and leaves nothing', async () => {
  const entered = jest.spyOn(JobLanes.prototype, 'enter');

  await fc.assert(
    fc.asyncProperty(
      policy,
      fc.boolean(),
      fc.array(command, { maxLength: 25, size: 'max' }),
      async (concurrency, keyed, commands) => {
        entered.mockClear();
        const works = new Map<
          number,
          ReturnType<typeof deferred<number>> & { signal: AbortSignal }
        >();
        const epic = asyncEpic(
          job,
          ({ id }, { signal }) => works.set(id, { ...deferred<number>(), signal }).get(id)!.promise,
          {
            concurrency,
            timeout: 60_000,
            condition: ({ wanted }) => wanted,
            ...(keyed && { key: ({ key }) => key }),
          },
        );
        const { runtime, reports } = start([defineModule({ name: 'jobs', epic })]);
        const actions = collect(runtime.action$);

        // The model: the requests in flight, oldest first, and what each must come to.
        let flying: Payload[] = [];
        let disposed = false;
        const expected = new Map<number, string>();
        const hadTurn = new Set<number>();
        const expectedAnswers: string[] = [];
        const sameLane = (key: number) => flying.filter((other) => !keyed || other.key === key);
        const end = (ending: Payload[], outcome: string) => {
          for (const { id } of ending) expected.set(id, outcome);
          flying = flying.filter((each) => !ending.includes(each));
        };

        const controllers: AbortController[] = [];
        const outcomes = new Map<number, string>();
        let waits = 0;

        for (const next of [...commands, { kind: 'dispose' as const }]) {
          if (next.kind === 'request' && !disposed) {
            const payload = { id: controllers.length, key: next.key, wanted: next.wanted };
            const { signal } = (controllers[payload.id] = new AbortController());
            const rivals = sameLane(next.key);
            flying.push(payload);
            if (!next.wanted || (concurrency === 'exhaust' && rivals.length))
              end([payload], 'AbortError');
            else if (concurrency === 'switch') end(rivals, 'AbortError');
            runtime.request(job, payload, { signal }).then(
              (result) => outcomes.set(payload.id, `done ${result}`),
              (error: unknown) => outcomes.set(payload.id, (error as Error).name),
            );
            waits++;
            void runtime
              .whenIdle({ timeout: 60_000, signal: new AbortController().signal })
              .then(() => waits--);
          } else if ((next.kind === 'cancel' && !disposed) || next.kind === 'dispose') {
            end(flying, 'AbortError');
            if (next.kind === 'cancel') runtime.dispatch(job.cancel());
            else runtime.dispose();
            disposed = next.kind === 'dispose';
          } else if ('pick' in next && controllers.length) {
            // Any request at all: an outcome that comes after an abort has to be ignored.
            const id = next.pick % controllers.length;
            const live = flying.filter((each) => each.id === id);
            if (next.kind === 'abort') {
              end(live, 'AbortError');
              controllers[id]!.abort();
            } else if (works.has(id)) {
              const outcome = next.kind === 'resolve' ? `done ${id}` : `failed ${id}`;
              if (live.length) expectedAnswers.push(outcome);
              end(live, outcome);
              if (next.kind === 'resolve') works.get(id)!.resolve(id);
              else works.get(id)!.reject({ name: outcome });
            }
          }
          await jest.advanceTimersByTimeAsync(0);

          expect(outcomes).toEqual(expected);
          expect(waits > 0).toBe(flying.length > 0);
          for (const each of flying) {
            if (concurrency !== 'concat' || sameLane(each.key)[0] === each) hadTurn.add(each.id);
          }
          expect(new Set(works.keys())).toEqual(hadTurn);
          for (const [id, { signal }] of works)
            expect(signal.aborted).toBe(expected.get(id) === 'AbortError');
          if (!flying.length) {
            expect([
              jest.getTimerCount(),
              tableSizes(runtime).work,
              tableSizes(runtime).idleWaiters,
            ]).toEqual([0, 0, 0]);
            expect(controllers.flatMap(({ signal }) => getEventListeners(signal, 'abort'))).toEqual(
              [],
            );
            const { lanes } = (entered.mock.contexts[0] ?? {}) as Partial<JobLanes<never>>;
            expect(
              [...(lanes ?? [])].filter(([key, { jobs }]) => key !== undefined || jobs.size),
            ).toEqual([]);
          }
        }

        const answers = actions.flatMap((action) => {
          const { type, payload } = action as ReturnType<
            typeof job.success | typeof job.failure | typeof job.request
          >;
          return type === 'done' ? `done ${payload}` : type === 'failed' ? payload.name : [];
        });
        expect([answers, outcomes.size, reports]).toEqual([
          expectedAnswers,
          controllers.length,
          [],
        ]);
      },
    ),
    seeded(200),
  );
});
