import type { Action } from 'redux';
import type { Subscriber } from 'rxjs';
import {
  adviseOnBug,
  PUT_SLICES,
  registryOf,
  workIn,
  type Emitter,
  type EpicHost,
  type Gate,
  type Job,
  type Kernel,
  type RequestSpec,
  type Work,
} from '../../inner.js';
import type { AnyRequest, OutboxEntry } from './outbox-types.js';

export const RESUMED = 'outbox/resumed';

/** All that one run of the outbox's epic does with its runtime. */
export class RuntimeLink implements Work, Omit<Gate, 'take'> {
  readonly cause = {};
  readonly emitter: Emitter | undefined;
  entries: readonly OutboxEntry[] = [];
  isWaiting = false;
  readonly #kernel: Kernel;
  readonly #output: Subscriber<Action>;
  readonly #requests: readonly AnyRequest[];

  constructor(host: EpicHost, output: Subscriber<Action>, requests: readonly AnyRequest[]) {
    this.emitter = host.emitter;
    this.#kernel = host.kernel;
    this.#output = output;
    this.#requests = requests;
    output.add(host.onEnd(() => output.unsubscribe()));
  }

  get isClosed(): boolean {
    return this.#output.closed;
  }

  isListed(request: string): boolean {
    return this.#requests.some(({ name }) => name === request);
  }

  /** Hands `take` each job of a listed request before its work starts, until the run ends. */
  intercept(take: Gate['take'], ended: (job: Job) => void): void {
    const registry = registryOf(this.#kernel);
    registry.gate = Object.assign(this, { take });
    this.#output.add(() => (registry.gate = undefined));
    this.#output.add(registry.monitors.add((event, job) => event === 'ended' && ended(job)));
  }

  /** Makes a job of an adopted entry, with no `request` action, which the reducers have had. */
  resume({ id, request, input }: OutboxEntry, take: Gate['take']): void {
    const kernel = this.#kernel;
    const module = this.#requests.find(({ name }) => name === request) as AnyRequest;
    const action = module.request(input as never);
    for (const handler of registryOf(kernel).handlers.get(action.type) ?? []) {
      const { job, failure } = handler.resume?.(action) ?? {};
      if (!job) continue;
      take(job, handler.spec as RequestSpec);
      kernel.queue.atomically(() => {
        // Only the request's own reducer gets the action, to make its status pending.
        this.#put(request, module.reducer?.(kernel.state[request] as never, action as never));
        this.#output.next({ type: RESUMED, payload: { id, request, input } } as Action);
      });
      if (failure) job.fail(failure.error);
      return;
    }
  }

  show(entries: readonly OutboxEntry[], isWaiting: boolean): void {
    const isSame = (other: readonly unknown[]): boolean =>
      other.length === entries.length && entries.every((each, at) => each === other[at]);
    this.isWaiting = isWaiting;
    // DevTools may be showing a past state, so that alone doesn't tell.
    if (isSame(this.entries) && isSame(Object(this.#kernel.state.outbox) as [])) return;
    this.#put('outbox', (this.entries = entries));
  }

  /** Says whether `whenIdle` waits for a job, or for this link, which stands for the storage. */
  setBusy(work: Work, isBusy: boolean): void {
    workIn(this.#kernel)[isBusy ? 'begin' : 'end'](work);
  }

  /** In development, points out a failure that looks like a bug, which would be tried for ever. */
  advise(request: string, error: unknown): void {
    if (process.env.NODE_ENV !== 'production') adviseOnBug(this.#kernel, request, error);
  }

  readonly report = (error: unknown): void => {
    this.#kernel.reports.send({ error, phase: 'epic', ...this.emitter });
  };

  #put(name: string, slice: unknown): void {
    try {
      this.#kernel.feature(PUT_SLICES)?.({ [name]: slice });
    } catch (error) {
      this.report(error);
    }
  }
}
