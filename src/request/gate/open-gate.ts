// All that an outbox does with requests goes through this file and a `HeldRequest`.
import { mistake } from '../../base/mistake.js';
import { newId } from '../../base/new-id.js';
import type { Kernel } from '../../kernel/kernel.js';
import { valueAt } from '../../kernel/key.js';
import type { Module } from '../../module/module-types.js';
import { PUT_SLICES } from '../../module/put-slices.js';
import { registryOf } from '../request-registry.js';
import { SPEC, type RequestSpec } from '../request-spec.js';
import { holdRequest, type HeldRequest } from './held-request.js';
import { writeListOf, type QueuedWrite } from './write-list.js';

/** What a gate asks of the outbox behind it. */
export interface GateKeeper {
  /** Gets each of the listed requests before its work starts. */
  take(request: HeldRequest): void;
  /** The request with this id has ended. */
  ended(id: string): void;
}

export interface OpenGate {
  /**
   * Resumes a write from an earlier visit, whose `request` action the reducers had back then.
   * `take` gets the held request.
   */
  readonly resume: (write: Omit<QueuedWrite, 'state'>, take: GateKeeper['take']) => void;
  /** Tells the runtime's queries which writes are in the outbox. */
  readonly publish: (writes: readonly QueuedWrite[]) => void;
  readonly close: () => void;
}

/**
 * Hands the jobs of these requests to `keeper` instead of starting them, until the gate is closed.
 */
export function openGate(
  kernel: Kernel,
  requests: readonly Module[],
  keeper: GateKeeper,
): OpenGate {
  const registry = registryOf(kernel);
  const list = writeListOf(kernel);
  list.requests = requests.map(({ name }) => name);
  registry.gate = (job, spec) => {
    const isListed = list.requests.includes(spec.name);
    if (isListed) keeper.take(holdRequest(kernel, job, spec, job.id ?? newId()));
    return isListed;
  };
  const stopHearing = registry.monitors.add((event, { id }) => {
    if (event === 'ended' && id) keeper.ended(id);
  });

  function publish(writes: readonly QueuedWrite[]): void {
    list.writes = writes;
    for (const listener of list.listeners.all) listener();
  }

  return {
    publish,
    resume({ id, request: name, input }, take) {
      const { epic, reducer } = requests[list.requests.indexOf(name)] as Module;
      const action = (valueAt(epic, SPEC) as RequestSpec).actions.request(input as never);
      for (const handler of registry.handlers.get(action.type) ?? []) {
        const { job, failure } = handler.resume?.(action) ?? {};
        if (!job) continue;
        kernel.queue.atomically(() => {
          take(holdRequest(kernel, job, handler.spec as RequestSpec, id));
          // Only the request's own reducer gets the action, to make its status pending.
          const status = reducer?.(kernel.state[name] as never, action as never);
          kernel.observers.call(() => kernel.feature(PUT_SLICES)?.({ [name]: status }));
        });
        if (failure) job.fail(failure.error);
        return;
      }
    },
    close() {
      stopHearing();
      registry.gate = undefined;
      list.requests = [];
    },
  };
}

/**
 * Has `load` called before each job of this request starts, which is in time for `load` to open a
 * gate.
 */
export function beforeEachStart({ epic }: Module, load?: (kernel: Kernel) => void): void {
  (valueAt(epic, SPEC) as RequestSpec).beforeStart = load;
}

/** Throws unless a gate can send this request's writes in order, each until it ends. */
export function expectQueueable(request: unknown): void {
  const { epic, keepOnReset } = Object(request) as Partial<Module>;
  const spec = valueAt(epic, SPEC);
  if (!spec) throw mistake('each of requests to be from defineRequest', request);
  const refused = Object.entries({
    retry: spec.retry && spec.retry.count !== 0,
    // `cancelTypes` always has the request's own `cancel`, so a second type means `cancelOn`.
    cancelOn: spec.cancelTypes.length > 1,
    keepOnReset,
    concurrency: spec.concurrency !== 'merge' && spec.concurrency !== 'concat',
  }).find(([, isSet]) => isSet);
  if (refused) {
    throw new TypeError(
      `Remove ${refused[0]} from "${spec.name}": an outbox sends each write in order, until it ends or a reset drops it.`,
    );
  }
}
